"""Finds the server's alarms and reads their fields. Only so are limits, delays and suppression to be had."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from asyncua import Client, ua
from asyncua.common.ua_utils import get_node_subtypes

from alarmreg.collector.sources.opcua.fields import CONDITION_ID, SETTING_FIELDS, AlarmTypes, Fields

T = TypeVar("T")

NODES_A_REQUEST = 100  # few servers take fewer
SERVER = ua.NodeId(ua.ObjectIds.Server)
OBJECTS = ua.NodeId(ua.ObjectIds.ObjectsFolder)
LIMIT_TYPES = {
    ua.ObjectIds.LimitAlarmType: "",
    ua.ObjectIds.ExclusiveDeviationAlarmType: "DEV",
    ua.ObjectIds.NonExclusiveDeviationAlarmType: "DEV",
    ua.ObjectIds.ExclusiveRateOfChangeAlarmType: "ROC",
    ua.ObjectIds.NonExclusiveRateOfChangeAlarmType: "ROC",
}
# The references to follow, each with the classes of node at its end. A variable can have alarms if it is an event source.
WAYS_TO_ALARMS = [
    (ua.ObjectIds.HierarchicalReferences, ua.NodeClass.Object),
    (ua.ObjectIds.HasCondition, ua.NodeClass.Object),
    (ua.ObjectIds.HasEventSource, ua.NodeClass.Variable),
]


async def alarm_types(client: Client) -> AlarmTypes:
    prefixes: dict[ua.NodeId, str] = {}
    for standard, prefix in LIMIT_TYPES.items():
        prefixes |= dict.fromkeys(await _subtypes(client, standard), prefix)
    return AlarmTypes(frozenset(await _subtypes(client, ua.ObjectIds.AlarmConditionType)), prefixes)


async def _subtypes(client: Client, standard: int) -> list[ua.NodeId]:
    nodes = await get_node_subtypes(client.get_node(standard))
    return [node.nodeid for node in nodes]


async def find_alarms(client: Client, types: AlarmTypes, root: ua.NodeId) -> dict[ua.NodeId, ua.NodeId]:
    """Each alarm below the root, with its type. If any node cannot be browsed it fails, rather than leave alarms out."""
    alarms = {}
    frontier = [OBJECTS, SERVER] if root == SERVER else [root]
    seen = set(frontier)
    while frontier:
        references = await _references_from(client, frontier)
        frontier = []
        for reference in references:
            node = _local(reference.NodeId)
            is_standard = node.NamespaceIndex == 0
            if node in seen or is_standard or getattr(reference.NodeId, "ServerIndex", 0):
                continue
            seen.add(node)
            if _local(reference.TypeDefinition) in types.alarms:
                alarms[node] = _local(reference.TypeDefinition)
            else:
                frontier.append(node)
    return alarms


async def read_alarms(client: Client, types: AlarmTypes, alarms: dict[ua.NodeId, ua.NodeId]) -> list[Fields]:
    """A field that the alarm lacks is absent, and one that cannot be read holds its StatusCode."""
    values: dict[ua.NodeId, dict[str, Any]] = {}
    wanted = []
    for alarm in alarms:
        values[alarm] = {CONDITION_ID: alarm, "EventType": alarms[alarm]}
        wanted += [(alarm, name) for name in SETTING_FIELDS]
    for group in _groups(wanted):
        paths = [_path(alarm, name) for alarm, name in group]
        found = {}
        for field, result in zip(group, await client.uaclient.translate_browsepaths_to_nodeids(paths), strict=True):
            if result.StatusCode.value != ua.StatusCodes.BadNoMatch:
                result.StatusCode.check()
                found[field] = _local(result.Targets[0].TargetId)
        answers = await client.uaclient.read_attributes(list(found.values()), ua.AttributeIds.Value) if found else []
        for (alarm, name), answer in zip(found, answers, strict=True):
            values[alarm].setdefault(name, _value(answer))
    return [Fields(own, types) for own in values.values()]


async def alarm_with_part(client: Client, types: AlarmTypes, part: ua.NodeId) -> Fields | None:
    """The alarm whose state machine this is. None if the server does not show it."""
    try:
        parent = await client.get_node(part).get_parent()
        alarm_type = await parent.read_type_definition() if parent else None
    except ua.UaStatusCodeError:
        return None
    if parent is None or alarm_type not in types.alarms:
        return None
    (alarm,) = await read_alarms(client, types, {parent.nodeid: alarm_type})
    return alarm


async def _references_from(client: Client, nodes: Sequence[ua.NodeId]) -> list[ua.ReferenceDescription]:
    descriptions = []
    for node in nodes:
        descriptions += [_description(node, *way) for way in WAYS_TO_ALARMS]
    references: list[ua.ReferenceDescription] = []
    for group in _groups(descriptions):
        results = await client.uaclient.browse(ua.BrowseParameters(NodesToBrowse=list(group)))
        while results:
            points = []
            for result in results:
                result.StatusCode.check()
                references += result.References or []
                if result.ContinuationPoint:
                    points.append(result.ContinuationPoint)
            more = ua.BrowseNextParameters(ReleaseContinuationPoints=False, ContinuationPoints=points)
            results = await client.uaclient.browse_next(more) if points else []
    return references


def _description(node: ua.NodeId, reference_type: int, node_class: ua.NodeClass) -> ua.BrowseDescription:
    return ua.BrowseDescription(
        NodeId=node,
        BrowseDirection=ua.BrowseDirection.Forward,
        ReferenceTypeId=ua.NodeId(reference_type),
        IncludeSubtypes=True,
        NodeClassMask=node_class,
        ResultMask=ua.BrowseResultMask.All,
    )


def _path(alarm: ua.NodeId, name: str) -> ua.BrowsePath:
    child = ua.NodeId(ua.ObjectIds.Aggregates)
    steps = []
    for part in name.split("/"):
        target = ua.QualifiedName(part)
        steps.append(ua.RelativePathElement(child, IsInverse=False, IncludeSubtypes=True, TargetName=target))
    return ua.BrowsePath(alarm, ua.RelativePath(steps))


def _value(answer: ua.DataValue) -> object:
    if answer.StatusCode is not None and not answer.StatusCode.is_good():
        return answer.StatusCode
    return answer.Value.Value if answer.Value else None


def _local(node: ua.NodeId) -> ua.NodeId:
    return ua.NodeId(node.Identifier, node.NamespaceIndex)


def _groups(items: Sequence[T]) -> Iterator[Sequence[T]]:
    for start in range(0, len(items), NODES_A_REQUEST):
        yield items[start : start + NODES_A_REQUEST]
