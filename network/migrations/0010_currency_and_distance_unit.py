from django.db import migrations, models

import network.validators


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0009_station_address_and_notes"),
    ]

    operations = [
        migrations.AddField(
            model_name="network",
            name="currency",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Shown before every cost, such as €, $ or CHF. Changing it converts nothing.",
                max_length=5,
                validators=[network.validators.validate_text],
            ),
        ),
        migrations.AddField(
            model_name="network",
            name="distance_unit",
            field=models.CharField(
                choices=[("km", "kilometres"), ("mi", "miles")],
                db_default="km",
                default="km",
                help_text="On pages and trip sheets. The API and imported files always have km.",
                max_length=2,
                verbose_name="show distances in",
            ),
        ),
        migrations.AddConstraint(
            model_name="network",
            constraint=models.CheckConstraint(
                condition=models.Q(("distance_unit__in", ["km", "mi"])),
                name="network_distance_unit_known",
            ),
        ),
    ]
