import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(params=["original", "modified"])
def wall(request):
    return request.param


@pytest.fixture(params=["step", "leap"])
def method(request):
    return request.param
