from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('overview', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='digest',
            name='address',
            field=models.EmailField(blank=True, max_length=254),
        ),
    ]
