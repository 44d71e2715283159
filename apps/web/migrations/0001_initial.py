from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Guesser",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("guesses", models.PositiveIntegerField(default=0)),
                ("next_turn_at", models.DateTimeField(db_index=True)),
            ],
        ),
    ]
