from django.db import migrations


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
    ]
