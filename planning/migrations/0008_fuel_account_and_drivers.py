import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import network.fields


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0009_station_address_and_notes"),
        ("planning", "0007_holidays_and_replay"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="actualdrop",
            name="is_assumed",
            field=models.BooleanField(
                db_default=False, default=False, help_text="Nobody has reported its quantity."
            ),
        ),
        migrations.AddField(
            model_name="actualdrop",
            name="is_diverted",
            field=models.BooleanField(
                db_default=False, default=False, help_text="The plan did not have this drop."
            ),
        ),
        migrations.AddField(
            model_name="actualdrop",
            name="planned",
            field=models.FloatField(db_default=0, default=0, help_text="0 if it was diverted."),
        ),
        migrations.AddField(
            model_name="consignment",
            name="actual_km",
            field=models.FloatField(blank=True, help_text="Null if not reported.", null=True),
        ),
        migrations.AddField(
            model_name="consignment",
            name="bill_of_lading",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Its number, from the depot.",
                max_length=64,
            ),
        ),
        migrations.AddField(
            model_name="consignment",
            name="broke_down",
            field=models.BooleanField(
                db_default=False, default=False, help_text="The trip ended in a breakdown."
            ),
        ),
        migrations.AddField(
            model_name="replan",
            name="stale_levels",
            field=models.JSONField(
                db_default=[],
                default=list,
                help_text="Station, tank and time of each level that was out of date, the oldest first.",
            ),
        ),
        migrations.AddField(
            model_name="tankoutlook",
            name="hourly_sales",
            field=models.JSONField(help_text="24 weights. Null if they are even.", null=True),
        ),
        migrations.AlterField(
            model_name="actualdrop",
            name="number",
            field=models.PositiveIntegerField(
                db_default=1, default=1, help_text="Among the drops of its compartment, from 1."
            ),
        ),
        migrations.CreateModel(
            name="ActualLoad",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("compartment", models.PositiveSmallIntegerField()),
                ("product", models.CharField(max_length=64)),
                ("planned", models.FloatField()),
                ("gross", models.FloatField(help_text="What the rack's meter gave.")),
                (
                    "net",
                    models.FloatField(
                        help_text="The same at standard temperature, if reported.", null=True
                    ),
                ),
                (
                    "is_assumed",
                    models.BooleanField(default=True, help_text="Nobody has reported `gross`."),
                ),
                (
                    "carried_over",
                    models.FloatField(default=0, help_text="On board from an earlier trip."),
                ),
                ("returned", models.FloatField(default=0, help_text="Pumped back at a depot.")),
                (
                    "retained",
                    models.FloatField(default=0, help_text="Still on board when the trip ended."),
                ),
                (
                    "consignment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="actual_loads",
                        to="planning.consignment",
                    ),
                ),
            ],
            options={
                "ordering": ["consignment_id", "compartment"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Retain",
            fields=[],
            options={
                "ordering": ["-id"],
                "proxy": True,
                "default_permissions": (),
                "indexes": [],
                "constraints": [],
            },
            bases=("planning.actualload",),
        ),
        migrations.CreateModel(
            name="Disposition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("returned", "Returned to a depot"),
                            ("delivered", "Delivered to a tank"),
                            ("carried_over", "Carried over to a later trip"),
                            ("written_off", "Written off"),
                        ],
                        max_length=16,
                    ),
                ),
                ("quantity", models.FloatField()),
                ("at", models.DateTimeField(db_index=True)),
                (
                    "station",
                    models.CharField(blank=True, help_text="If it was delivered.", max_length=64),
                ),
                (
                    "tank",
                    models.CharField(blank=True, help_text="If it was delivered.", max_length=64),
                ),
                (
                    "order",
                    models.CharField(
                        blank=True,
                        db_index=True,
                        help_text="The order that it served, if any.",
                        max_length=64,
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=200)),
                (
                    "carried_into",
                    models.ForeignKey(
                        help_text="A later trip's load.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="planning.actualload",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "retain",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="dispositions",
                        to="planning.actualload",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Driver",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "vehicle_number",
                    network.fields.PositiveCountField(
                        blank=True,
                        help_text="For a type whose vehicles have no names, from 1.",
                        null=True,
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="driver",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.vehicle",
                    ),
                ),
                (
                    "vehicle_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.vehicletype",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "permissions": [("drive_trips", "Can see and report the trips of their own truck")],
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="actualload",
            index=models.Index(fields=["retained"], name="actualload_retained"),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.UniqueConstraint(
                fields=("consignment", "compartment"), name="actualload_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.CheckConstraint(
                condition=models.Q(("gross__gte", 0)), name="actualload_gross_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.CheckConstraint(
                condition=models.Q(("net__gte", 0)), name="actualload_net_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.CheckConstraint(
                condition=models.Q(("carried_over__gte", 0)),
                name="actualload_carried_over_not_negative",
            ),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.CheckConstraint(
                condition=models.Q(("returned__gte", 0)), name="actualload_returned_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="actualload",
            constraint=models.CheckConstraint(
                condition=models.Q(("retained__gte", 0)), name="actualload_retained_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="disposition",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gt", 0)), name="disposition_quantity_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="disposition",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("outcome__in", ["returned", "delivered", "carried_over", "written_off"])
                ),
                name="disposition_outcome_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="driver",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("vehicle__isnull", True), ("vehicle_number__isnull", True), _connector="XOR"
                ),
                name="driver_one_vehicle",
                violation_error_message="Give either a vehicle or its number.",
            ),
        ),
    ]
