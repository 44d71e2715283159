from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="grant",
            name="role",
            field=models.CharField(
                choices=[
                    ("control", "Control"),
                    ("receiver", "Receiver"),
                    ("scene", "Scene"),
                    ("auditor", "Auditor"),
                    ("admin", "Administrator"),
                    ("family", "Family desk"),
                ],
                max_length=10,
            ),
        ),
    ]
