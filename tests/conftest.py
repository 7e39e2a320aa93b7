from hypothesis import HealthCheck, settings

from gts.limits import Limits

Limits().reserve_stack()
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
