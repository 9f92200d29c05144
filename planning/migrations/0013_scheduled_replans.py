import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import planning.models.nightly_settings


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0010_currency_and_distance_unit"),
        ("planning", "0012_steady_replans"),
        ("solver", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ThinningProgress",
            fields=[
                (
                    "tank",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="network.tank",
                    ),
                ),
                (
                    "before",
                    models.DateField(help_text="The readings of earlier dates are thinned."),
                ),
                (
                    "checked_at",
                    models.DateTimeField(help_text="Those that were stored later are not."),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="night",
            name="extra_time",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Which of the day's further replans it is, as HH:MM. Empty for the nightly one.",
                max_length=5,
            ),
        ),
        migrations.AddField(
            model_name="night",
            name="failures",
            field=models.JSONField(
                blank=True,
                db_default=[],
                default=list,
                encoder=django.core.serializers.json.DjangoJSONEncoder,
            ),
        ),
        migrations.AddField(
            model_name="night",
            name="next_attempt_at",
            field=models.DateTimeField(
                blank=True, help_text="Set while it waits to be tried again.", null=True
            ),
        ),
        migrations.AddField(
            model_name="nightlysettings",
            name="extra_times",
            field=models.JSONField(
                blank=True,
                db_default=[],
                default=list,
                help_text="For a network that works round the clock: further times of each day, such as 10:00 and 18:00. All times must be at least an hour apart.",
                validators=[planning.models.nightly_settings.validate_times_of_day],
                verbose_name="also replan at",
            ),
        ),
        migrations.AddField(
            model_name="nightlysettings",
            name="extra_times_set_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="nightlysettings",
            name="retry_minutes",
            field=models.PositiveSmallIntegerField(
                db_default=120,
                default=120,
                help_text="How long a replan is tried again after a failure that may pass, such as a router that is down. The alert waits for the last attempt. With 0 there is only one.",
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(720),
                ],
                verbose_name="try again for (minutes)",
            ),
        ),
        migrations.AddField(
            model_name="nightlysettings",
            name="thin_after_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Of older readings, only the few a day that forecasts and reports need are kept. The others are deleted for good. Leave it empty to keep them all.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(60),
                    django.core.validators.MaxValueValidator(3650),
                ],
                verbose_name="thin readings after (days)",
            ),
        ),
        migrations.AlterField(
            model_name="night",
            name="date",
            field=models.DateField(
                help_text="Of the morning on which the night ends, or else of its extra time."
            ),
        ),
        migrations.AddConstraint(
            model_name="night",
            constraint=models.UniqueConstraint(fields=("date", "extra_time"), name="night_once"),
        ),
        migrations.AddConstraint(
            model_name="nightlysettings",
            constraint=models.CheckConstraint(
                condition=models.Q(("thin_after_days__gte", 60)),
                name="nightlysettings_thins_only_old",
            ),
        ),
    ]
