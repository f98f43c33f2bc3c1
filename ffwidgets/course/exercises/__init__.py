"""The four kinds of exercise. They check answers, and neither show nor save anything."""

from ffwidgets.course.exercises.choice import ChoiceExercise
from ffwidgets.course.exercises.feedback import Mistake
from ffwidgets.course.exercises.function import FunctionExercise
from ffwidgets.course.exercises.number import NumberExercise
from ffwidgets.course.exercises.slider import SliderExercise
from ffwidgets.course.exercises.target import Target

__all__ = ["ChoiceExercise", "FunctionExercise", "Mistake", "NumberExercise", "SliderExercise", "Target"]
