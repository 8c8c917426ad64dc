"""`alarmreg collect --check`: a few rows of each source, and how they are understood. Nothing is sent or kept."""

from threading import Event

from alarmreg.collector.config import Config, token_from_environment
from alarmreg.collector.errors import CollectorError, describe
from alarmreg.collector.feed import fetch_site_settings
from alarmreg.collector.redaction import Redactor, printable
from alarmreg.collector.site_client import SiteClient
from alarmreg.collector.site_settings import SiteSettings
from alarmreg.collector.sources import open_source
from alarmreg.common.errors import InputError


def check(config: Config, redact: Redactor) -> bool:
    """Whether every source could be read. The site is tried too, but the sources can be checked without it."""

    def show(text: str) -> None:
        print(printable(redact(text)))

    try:
        client = SiteClient(config.site_url, token_from_environment(), Event())
        site = fetch_site_settings(client, config.source[0])
        show(f"The site takes the token. Its time zone is {site.time_zone}.")
    except (CollectorError, InputError) as error:
        site = SiteSettings(time_zone="UTC")
        show(f"Warning: {error} Its saved layouts are not known here, and its time zone is taken as UTC.")
    is_well = True
    for source in config.source:
        show("")
        show(f"{source.name} ({source.kind}), for the console {source.console}")
        try:
            for line in open_source(source).sample(site):
                show(f"  {line}")
        except Exception as error:
            is_well = False
            show(f"  Failed: {describe(error)}")
    return is_well
