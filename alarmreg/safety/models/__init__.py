from alarmreg.safety.models.claims import Claim, ClaimRevision
from alarmreg.safety.models.components import Component
from alarmreg.safety.models.rulings import Ruling
from alarmreg.safety.models.scenarios import Scenario, ScenarioRevision

__all__ = ["Claim", "ClaimRevision", "Component", "Ruling", "Scenario", "ScenarioRevision"]
