import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="StoredMatrix",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "digest",
                    models.CharField(
                        help_text="None while it is written or deleted.",
                        max_length=64,
                        null=True,
                        unique=True,
                    ),
                ),
                (
                    "size",
                    models.PositiveIntegerField(help_text="The number of rows, and of columns."),
                ),
                ("wanted_at", models.DateTimeField(help_text="When it was last to be stored.")),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MatrixBlock",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("decimals", models.PositiveSmallIntegerField()),
                ("content", models.BinaryField()),
                (
                    "matrix",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="blocks",
                        to="matrices.storedmatrix",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
