from django.db import migrations, models

import network.validators


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0008_gauges"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="address",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=200,
                validators=[network.validators.validate_text],
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="contact",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Whom a driver asks for.",
                max_length=200,
                validators=[network.validators.validate_text],
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="phone",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=40,
                validators=[network.validators.validate_text],
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="site_notes",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="For drivers, such as: north gate, key at the till.",
                max_length=500,
                validators=[network.validators.validate_text],
            ),
        ),
    ]
