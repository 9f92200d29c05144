from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("planning", "0010_plan_edits"),
    ]

    operations = [
        migrations.CreateModel(
            name="OperationsReport",
            fields=[],
            options={
                "verbose_name_plural": "operations report",
                "proxy": True,
                "default_permissions": ("view",),
                "indexes": [],
                "constraints": [],
            },
            bases=("planning.consignment",),
        ),
        migrations.AlterField(
            model_name="plan",
            name="status",
            field=models.CharField(
                choices=[
                    ("optimal", "Cheapest possible"),
                    ("feasible", "No shortfall planned"),
                    ("shortfall", "Falls short"),
                ],
                max_length=16,
            ),
        ),
    ]
