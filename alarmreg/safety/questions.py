"""The yes-or-no questions that a team answers for each claim."""

from typing import NamedTuple

STAUFFER = "Stauffer and Clarke"
DEARDEN = "Dearden and Brazier"
BOTH = "Stauffer and Clarke; Bridges"
EEMUA = "EEMUA 191"


class Question(NamedTuple):
    label: str
    prompt: str
    action: str  # what to do about a no
    source: str


GATES = {
    "action_required": Question(
        "Calls for action",
        "In every operating mode of the scenario, does the alarm need a timely action to avoid the consequence?",
        "Claim an alarm that calls for an action, or drop the claim.",
        BOTH,
    ),
    "action_safe": Question(
        "Action is safe",
        "Can any operator on shift physically do it, in these conditions, without being put in danger?",
        "Make the action remote, or move it out of harm's way.",
        BOTH,
    ),
    "action_simple": Question(
        "Action is simple",
        "Is the action a few plain steps?",
        "Cut the response to a few plain steps, or automate it.",
        DEARDEN,
    ),
    "cause_diagnosable": Question(
        "Cause can be found",
        "Can the operator tell what is wrong from this alarm and the displays at hand?",
        "Give the operator the indication that tells the causes apart.",
        BOTH,
    ),
    "specific": Question(
        "Specific to the hazard",
        "Was the alarm designed to prevent this very consequence?",
        "Provide an alarm for this consequence.",
        BOTH,
    ),
    "clear": Question(
        "Hard to overlook",
        "Is it presented and prioritised so that it stands out, in an upset too?",
        "Raise its priority or give it a distinct sound and place.",
        DEARDEN,
    ),
    "independent_of_cause": Question(
        "Independent of the cause",
        "Do the sensor, logic, final element and responder all play no part in starting the scenario?",
        "Give the alarm equipment, and a responder, that cannot start the scenario.",
        BOTH,
    ),
    "independent_of_layers": Question(
        "Independent of other layers",
        "Does it share no equipment with any other layer that the scenario credits?",
        "Separate it from the other layers, or credit only one of them.",
        BOTH,
    ),
    "procedure_written": Question(
        "Procedure is written",
        "Is the response written down, within the operator's reach, with the authority to shut down?",
        "Write the response procedure.",
        BOTH,
    ),
    "trained": Question(
        "Operators are trained",
        "Has everyone who may have to respond been trained on this alarm?",
        "Train every operator who may have to respond.",
        BOTH,
    ),
    "change_controlled": Question(
        "Changes are controlled",
        "Are operators unable to move or disable it without management of change?",
        "Lock its settings and put it under management of change.",
        BOTH,
    ),
}

# Together with the site's top priority, these let a claim go below 0.1.
SAFETY_RELATED = {
    "sil_rated": Question(
        "SIL 1 hardware", "Is the alarm rated SIL 1, and apart from the control system?", "Use SIL 1 hardware.", EEMUA
    ),
    "stays_on_view": Question(
        "Stays on view", "Does it stay on view for as long as it is active?", "Keep it on view while active.", EEMUA
    ),
    "response_invariant": Question(
        "Response is invariant",
        "Is the response simple, obvious and the same every time? A T99 under 20 minutes needs this too.",
        "Make the response the same every time.",
        EEMUA,
    ),
    "information_at_hand": Question(
        "Information is at hand",
        "Does the interface put all that the response needs within easy reach?",
        "Put what the response needs on one display.",
        EEMUA,
    ),
    "performance_audited": Question(
        "Performance is audited",
        "Has the operator performance that is claimed been audited?",
        "Audit the operators' performance.",
        EEMUA,
    ),
}

# Asked only of a claim that relies on operating modes.
MODE_QUESTIONS = {
    "mode_independent": Question(
        "Mode is independent of the cause",
        "Is the initiating event unable to change the unit's operating mode, or the signal that tells it?",
        "Take the mode from a signal that the initiating event cannot affect.",
        STAUFFER,
    ),
}

QUESTIONS = GATES | SAFETY_RELATED | MODE_QUESTIONS
