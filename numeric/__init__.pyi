from . import generated as generated
from . import models as models
from .inference import hill as hill
from .laws.exact import ExactLaw as ExactLaw
from .laws.expanded import ExpandedLaw as ExpandedLaw
from .laws.simulated import SimulatedLaw as SimulatedLaw
from .simulation.studies import study as study
