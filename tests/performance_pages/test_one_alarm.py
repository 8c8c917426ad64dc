from django.urls import reverse

from tests.making import make_alarm


def test_the_workshop_fragment_tells_of_recent_behaviour(tanks, facilitator, pages):
    alarm = make_alarm(facilitator, tanks, "FI-1", condition="PVHIGH")
    text = pages(facilitator).get(reverse("alarm-behaviour", args=["works", alarm.pk])).text
    assert "Sounded 4 times and chattered" in text
    assert "Number 1 on Tanks, with 20% of its load" in text
