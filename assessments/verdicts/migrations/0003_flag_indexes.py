from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("safety", "0003_second_approver"),
        ("verdicts", "0002_caveats"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(
                condition=models.Q(("rests_on__isnull", False)), fields=["claim"], name="standings_resting_on_aids"
            ),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(
                condition=models.Q(("is_never_seen", True)), fields=["claim"], name="standings_never_seen"
            ),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(
                condition=models.Q(("has_open_near_match", True)), fields=["claim"], name="standings_with_a_near_match"
            ),
        ),
    ]
