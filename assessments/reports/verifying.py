"""Checking a report: its verdicts against their inputs, and the report against the site that made it."""

import io
import logging
import math
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError
from pypdf import PdfReader

from alarmreg.core.models import Site
from alarmreg.display import as_text, counted, listed
from alarmreg.errors import InputError
from assessments.reports.data import ATTACHMENT, ClaimData, ReportData
from assessments.reports.scope import UNJUDGED
from assessments.reports.trail import Finding, check_trail
from assessments.verdicts.judge import Snapshot, judge, versions

COMPARED = ["outcome", "claimed_pfd", "supported_pfd", "operator_pfd", "available_min", "required_min"]


def attached_data(pdf: bytes, name: str) -> ReportData:
    logging.getLogger("pypdf").setLevel(logging.ERROR)
    try:
        files = PdfReader(io.BytesIO(pdf)).attachments.get(ATTACHMENT)
    except Exception as error:  # pypdf raises errors of many kinds at a damaged file
        raise InputError(f"{name} cannot be read as a PDF.") from error
    if not files or len(files) > 1:
        raise InputError(
            f"{name} does not have one attachment {ATTACHMENT}. A report loses it when it is printed to a new PDF."
        )
    try:
        return ReportData.model_validate_json(files[0])
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "its start"
        raise InputError(f"{name}: {ATTACHMENT} cannot be read at {place}: {fault['msg']}.") from error


def check_verdicts(data: ReportData) -> Iterator[Finding]:
    now, judged = versions(), [claim for claim in data.verdicts if claim.result]
    others = {(name, was) for claim in judged for name, was in claim.versions.items() if now.get(name) != was}
    if others:
        named = listed(f"{name} {was} (here {now.get(name, 'absent')})" for name, was in sorted(others))
        yield Finding(
            True, f"Note: the verdicts were made with other versions, which may explain a difference: {named}."
        )
    faults = [
        Finding(False, f"{claim.claim!r} differs: {'; '.join(found)}.")
        for claim in data.verdicts
        if (found := list(_differences(claim, data.philosophies)))
    ]
    yield from faults
    if data.verdicts:
        rest = (
            f" {counted(len(data.verdicts) - len(judged), 'claim')} had no verdict."
            if len(judged) < len(data.verdicts)
            else ""
        )
        outcome = f"{len(faults)} not as reported" if faults else "all as reported"
        yield Finding(
            True, f"{counted(len(judged), 'verdict')} worked again from the attached inputs: {outcome}.{rest}"
        )


def _differences(claim: ClaimData, philosophies: Mapping[int, Any]) -> Iterator[str]:
    stated = claim.result or {}
    earned = (stated.get("outcome"), stated.get("supported_pfd")) if stated and not claim.doubt else (UNJUDGED.state, 1)
    if (claim.outcome, claim.supported_pfd) != earned:
        yield f"it is listed as {claim.outcome} with a PFD of {claim.supported_pfd}, which its verdict does not bear out"
    if not stated:
        return
    try:
        snapshot = Snapshot.model_validate({**(claim.inputs or {}), "policy": philosophies[claim.philosophy or 0]})
        reported, worked = _substance(stated), _substance(judge(snapshot).model_dump())
    except (ValueError, LookupError, TypeError, ArithmeticError):
        yield "its inputs or its result cannot be read by this version"
        return
    for name in worked | reported:
        if not _is_same(reported.get(name), worked.get(name)):
            yield f"{name} is {as_text(reported.get(name)) or 'blank'} in the report, but {as_text(worked.get(name)) or 'blank'} here"


def _substance(result: Mapping[str, Any]) -> dict[str, Any]:
    return {name: result[name] for name in COMPARED} | {
        f"the check {each['id']}": each["status"] for each in result["checks"]
    }


def _is_same(one: object, other: object) -> bool:
    return (
        math.isclose(one, other, rel_tol=1e-9) if isinstance(one, float) and isinstance(other, float) else one == other
    )


def check_origin(data: ReportData, pdf: bytes, site: Site | None) -> Iterator[Finding]:
    if data.trail is None:
        yield Finding(True, "Not checked: the report was made from files, so it has no audit trail.")
        return
    if site is None:
        yield Finding(True, f"Not checked: the audit trail, since the site {data.site!r} is not on this machine.")
        return
    yield check_trail(site)
    entry = f"entry {data.trail.sequence} of the audit trail of {site.slug}"
    if site.audit_entries.filter(sequence=data.trail.sequence, digest=data.trail.digest).exists():
        yield Finding(True, f"The report's head is {entry}.")
        yield _against_copy(data, pdf, site)
    else:
        yield Finding(
            False,
            f"The report's head is not {entry}. The trail or the report was changed, or another site of that name made it.",
        )


def _against_copy(data: ReportData, pdf: bytes, site: Site) -> Finding:
    kept = site.reports.filter(pk=data.id).first() if data.id else None
    if kept is None:
        return Finding(False, "The site has no record of making this report.")
    try:
        with kept.file.open("rb") as file:
            copy = file.read()
    except OSError:
        return Finding(False, "The site's own copy of this report cannot be read, so the two were not compared.")
    if copy == pdf:
        return Finding(True, "The file is, byte for byte, the one that the site made.")
    if attached_data(copy, kept.name) != data:
        return Finding(False, "The attached data is not what the site put in this report.")
    return Finding(
        False,
        "The attached data is the site's, but the PDF has been changed since, if only by a signature or a comment.",
    )
