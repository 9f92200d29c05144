from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("planning", "0006_orders"),
    ]

    operations = [
        migrations.AddField(
            model_name="forecastsettings",
            name="country",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Whose public holidays change the sales, by its ISO code, such as GB.",
                max_length=2,
            ),
        ),
        migrations.AddField(
            model_name="forecastsettings",
            name="region",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="A part of the country with holidays of its own, such as ENG, BY or TX. A station can have another.",
                max_length=37,
            ),
        ),
        migrations.CreateModel(
            name="ForecastReplay",
            fields=[
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "id",
                    models.PositiveSmallIntegerField(
                        default=1, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("as_of", models.DateTimeField(null=True)),
                (
                    "basis",
                    models.CharField(
                        help_text="A digest of the settings that it used.", max_length=64
                    ),
                ),
                (
                    "seconds",
                    models.FloatField(default=0, help_text="Of processor time that it took."),
                ),
                ("calibration", models.JSONField(default=dict)),
                ("accuracy", models.JSONField(default=dict)),
                (
                    "claimed_at",
                    models.DateTimeField(
                        help_text="By a worker that is making the next.", null=True
                    ),
                ),
            ],
            options={
                "verbose_name": "forecast accuracy",
                "verbose_name_plural": "forecast accuracy",
                "abstract": False,
                "default_permissions": ["view"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("id", 1)), name="forecastreplay_is_single"
                    )
                ],
            },
        ),
    ]
