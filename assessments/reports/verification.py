"""Checking a report: its verdicts against their inputs, and the report against the site that made it."""

import io
import logging
import math
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError
from pypdf import PdfReader, apply_configuration
from pypdf.errors import LimitReachedError

from alarmreg.common.errors import InputError
from alarmreg.common.format_version import FormatHeader
from alarmreg.common.formatting import as_text, join_with_and, pluralize_count
from alarmreg.core.models import Site
from assessments.reports.attachment import ATTACHMENT, FORMAT, ClaimData, ReportData, TrailHead
from assessments.reports.audit_trail import TrailCheck, check_trail
from assessments.reports.scope import UNJUDGED
from assessments.verdicts.judge import Snapshot, judge, versions

COMPARED_FIELDS = ["outcome", "claimed_pfd", "supported_pfd", "operator_pfd", "available_min", "required_min"]
MAX_ATTACHMENT_BYTES = 2**30  # about 60,000 claims


def attached_data(pdf: bytes, name: str) -> ReportData:
    files = _attachments(pdf, name)
    if not files or len(files) > 1:
        raise InputError(
            f"{name} does not have one attachment {ATTACHMENT}. A report loses it when it is printed to a new PDF."
        )
    try:
        FormatHeader.model_validate_json(files[0]).check_readable(name, newest=FORMAT)
        return ReportData.model_validate_json(files[0])
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "its start"
        raise InputError(f"{name}: {ATTACHMENT} cannot be read at {place}: {fault['msg']}.") from error


def _attachments(pdf: bytes, name: str) -> list[bytes] | None:
    logging.getLogger("pypdf").setLevel(logging.ERROR)
    limits = apply_configuration(  # pypdf's own would stop at 75 MB
        maximum_declared_stream_length=MAX_ATTACHMENT_BYTES,
        zlib_maximum_output_length=MAX_ATTACHMENT_BYTES,
        embedded_files_maximum_output_length=MAX_ATTACHMENT_BYTES,
        stream_decoding_work_maximum_length=2 * MAX_ATTACHMENT_BYTES,  # it counts what goes in and what comes out
    )
    try:
        with limits:
            return PdfReader(io.BytesIO(pdf)).attachments.get(ATTACHMENT)
    except LimitReachedError as error:
        most = f"{MAX_ATTACHMENT_BYTES // 2**20:,} MB"
        raise InputError(f"{name} is too large to verify: its data may unpack to {most} at most. {error}") from error
    except Exception as error:  # pypdf raises errors of many kinds at a damaged file
        raise InputError(f"{name} cannot be read as a PDF.") from error


def check_report(data: ReportData, pdf: bytes, site: Site | None) -> list[TrailCheck]:
    if data.trail and site:
        origin = list(_check_against_site(data, data.trail, pdf, site))
        is_vouched_for = all(finding.is_sound for finding in origin)
        return [*_check_verdicts(data, is_vouched_for=is_vouched_for), *origin]
    why = f"the site {data.site!r} is not on this machine" if data.trail else "the report was made from files"
    return [
        *_check_verdicts(data, is_vouched_for=False),
        TrailCheck(True, f"Not checked: the audit trail, since {why}."),
    ]


def _check_verdicts(data: ReportData, *, is_vouched_for: bool) -> Iterator[TrailCheck]:
    """Work each verdict again from its attached inputs, and say which differ.

    Other rules may well give another verdict. But anyone can write "other rules", so only the site's word excuses it.
    """
    judged = [claim for claim in data.verdicts if claim.result]
    others: set[str] = set()
    for claim in judged:
        others.update(_other_versions(claim))
    if others:
        yield TrailCheck(
            True,
            f"Some verdicts were made with other versions of the rules or methods: {join_with_and(sorted(others))}.",
        )
    differing = 0
    for claim in data.verdicts:
        faults = list(_misstatements(claim))
        differences = list(_differences(claim, data.philosophies))
        differing += bool(faults or differences)
        if faults or (differences and not _other_versions(claim)):
            yield TrailCheck(False, f"{claim.claim!r} differs: {'; '.join(faults + differences)}.")
        elif differences:
            advice = "" if is_vouched_for else f" Check it on the site's installation, or with alarmreg {data.release}."
            yield TrailCheck(
                is_vouched_for,
                f"{claim.claim!r} comes out otherwise by today's rules: {'; '.join(differences)}.{advice}",
            )
    if data.verdicts:
        unjudged = len(data.verdicts) - len(judged)
        rest = f" {pluralize_count(unjudged, 'claim')} had no verdict." if unjudged else ""
        outcome = f"{differing} not as reported" if differing else "all as reported"
        yield TrailCheck(
            True, f"{pluralize_count(len(judged), 'verdict')} worked again from the attached inputs: {outcome}.{rest}"
        )


def _other_versions(claim: ClaimData) -> list[str]:
    """The versions of rules and methods that the claim was judged with, where they are not this release's."""
    current = versions()
    others = []
    for name, version in claim.versions.items():
        if current.get(name) != version:
            others.append(f"{name} {version} (here {current.get(name, 'absent')})")
    return others


def _misstatements(claim: ClaimData) -> Iterator[str]:
    """Where the outcome and PFD that the report lists are not those of the attached verdict."""
    earned: tuple[object, object] = (UNJUDGED.state, 1)
    if claim.result and not claim.doubt:
        earned = (claim.result.get("outcome"), claim.result.get("supported_pfd"))
    if (claim.outcome, claim.supported_pfd) != earned:
        yield f"it is listed as {claim.outcome} with a PFD of {claim.supported_pfd}, which its verdict does not bear out"


def _differences(claim: ClaimData, philosophies: Mapping[int, Any]) -> Iterator[str]:
    """Where the attached verdict differs from the one that its inputs give here."""
    if not claim.result:
        return
    try:
        snapshot = Snapshot.model_validate({**(claim.inputs or {}), "policy": philosophies[claim.philosophy or 0]})
        reported = _compared_values(claim.result)
        worked = _compared_values(judge(snapshot).model_dump())
    except (ValueError, LookupError, TypeError, ArithmeticError):
        yield "its inputs or its result cannot be read by this release"
        return
    # A check that only one version of the rules has is no difference in itself. If it matters, the outcome shows it.
    names = list(worked | reported)
    if _other_versions(claim):
        names = [name for name in worked if name in reported]
    for name in names:
        if not _is_same(reported.get(name), worked.get(name)):
            in_report = as_text(reported.get(name)) or "blank"
            here = as_text(worked.get(name)) or "blank"
            yield f"{name} is {in_report} in the report, but {here} here"


def _compared_values(result: Mapping[str, Any]) -> dict[str, Any]:
    values = {name: result[name] for name in COMPARED_FIELDS}
    for check in result["checks"]:
        values[f"the check {check['id']}"] = check["status"]
    return values


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9)
    return one == other


def _check_against_site(data: ReportData, head: TrailHead, pdf: bytes, site: Site) -> Iterator[TrailCheck]:
    yield check_trail(site)
    entry = f"entry {head.sequence} of the audit trail of {site.slug}"
    if site.audit_entries.filter(sequence=head.sequence, digest=head.digest).exists():
        yield TrailCheck(True, f"The report's head is {entry}.")
        yield _check_against_stored_copy(data, pdf, site)
    else:
        yield TrailCheck(
            False,
            f"The report's head is not {entry}. The trail or the report was changed, or another site of that name made it.",
        )


def _check_against_stored_copy(data: ReportData, pdf: bytes, site: Site) -> TrailCheck:
    kept = site.reports.filter(pk=data.id).first() if data.id else None
    if kept is None:
        return TrailCheck(False, "The site has no record of making this report.")
    try:
        with kept.file.open("rb") as file:
            copy = file.read()
    except OSError:
        return TrailCheck(False, "The site's own copy of this report cannot be read, so the two were not compared.")
    if copy == pdf:
        return TrailCheck(True, "The file is, byte for byte, the one that the site made.")
    if attached_data(copy, kept.name) != data:
        return TrailCheck(False, "The attached data is not what the site put in this report.")
    return TrailCheck(
        False,
        "The attached data is the site's, but the PDF has been changed since, if only by a signature or a comment.",
    )
