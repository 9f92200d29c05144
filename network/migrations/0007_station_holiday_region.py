from django.db import migrations, models

import network.validators


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0006_mappings_and_waiting_tanks"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="holiday_region",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Whose public holidays change its sales, such as DE-BY or FR. If empty, as in the forecast settings.",
                max_length=40,
                validators=[network.validators.validate_holiday_region],
            ),
        ),
    ]
