from tests.course.conftest import folder

__all__ = ["folder"]
