import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("matrices", "0001_initial"),
        ("network", "0011_history_revised_at"),
    ]

    operations = [
        migrations.AddField(
            model_name="travelmatrix",
            name="stored_km",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="matrices.storedmatrix",
                to_field="digest",
            ),
        ),
        migrations.AddField(
            model_name="travelmatrix",
            name="stored_minutes",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="matrices.storedmatrix",
                to_field="digest",
            ),
        ),
    ]
