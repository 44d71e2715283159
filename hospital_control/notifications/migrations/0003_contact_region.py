import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("notifications", "0002_paging"), ("regions", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="contact",
            name="region",
            field=models.ForeignKey(
                default="",
                on_delete=django.db.models.deletion.CASCADE,
                related_name="contacts",
                to="regions.region",
            ),
            preserve_default=False,
        ),
    ]
