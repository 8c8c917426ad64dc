"""Files in S3, against a mock that lives in this process and opens no connection."""

import io
from zipfile import ZipFile

import boto3
import pytest
from django.core.files.storage import default_storage
from moto import mock_aws

from alarmreg.backup import restore
from alarmreg.backup.archive import Manifest, file_member
from alarmreg.core import jobs
from alarmreg.core.services.uploads import save_upload
from alarmreg.journal import store
from alarmreg.journal.services import import_journal
from alarmreg.journal.store.orphans import listed_files
from alarmreg.settings.data import bucket
from tests.factories import calm_journal, files, standing


@pytest.fixture(autouse=True)
def s3(settings, monkeypatch):
    for name in ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_PROFILE"):
        monkeypatch.delenv(name, raising=False)
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.setenv(name, "invented")
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    with mock_aws():
        client = boto3.client("s3", region_name="us-east-1")
        client.create_bucket(Bucket="plant")
        settings.STORAGES = {**settings.STORAGES, "default": bucket("s3://plant/alarms/")}
        yield client


def test_uploads_and_events_live_in_the_bucket(s3, claim):
    keys = [each["Key"] for each in s3.list_objects_v2(Bucket="plant")["Contents"]]
    assert {tuple(key.split("/")[:2]) for key in keys} == {("alarms", "uploads"), ("alarms", "events")}
    assert listed_files() == store.referenced_files()
    assert standing(claim).outcome == "credited"


def test_a_bucket_that_fails_leaves_an_import_waiting(s3, facilitator, settings):
    job = import_journal(facilitator, files(calm_journal()), console="Tanks")
    settings.STORAGES = {**settings.STORAGES, "default": bucket("s3://gone")}
    assert jobs.run(job.pk).result == {"remedy": "wait"}
    with pytest.raises(OSError, match="NoSuchBucket"):
        default_storage.save("name", io.BytesIO(b"content"))


def test_a_restore_puts_its_files_in_the_bucket(s3):
    default_storage.save("uploads/1/a.csv", io.BytesIO(b"cut sh"))
    with ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr(file_member("uploads/1/a.csv"), b"cut short no more")
        restore.restore_files(archive, Manifest.model_construct(files={"uploads/1/a.csv": "its digest"}))
    assert s3.get_object(Bucket="plant", Key="alarms/uploads/1/a.csv")["Body"].read() == b"cut short no more"


def test_the_files_of_a_large_request_each_reach_the_bucket(s3, settings, rf, db):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    contents = [b"first" * 50_000, b"second"]
    request = rf.post("/", {"file": [io.BytesIO(content) for content in contents]})
    kept = save_upload(request.FILES.getlist("file"))
    request.close()
    assert [s3.get_object(Bucket="plant", Key=f"alarms/{each.file.name}")["Body"].read() for each in kept] == contents
