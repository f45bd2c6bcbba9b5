"""A rotor's power from its blades."""

from siting.rotor.airfoils import polar_of_airfoil
from siting.rotor.bem import Rotor
from siting.rotor.ideal import ideal_blade, max_power_coefficient
from siting.rotor.polar import Polar
from siting.rotor.regulation import power_curve

__all__ = ["Polar", "Rotor", "ideal_blade", "max_power_coefficient", "polar_of_airfoil", "power_curve"]
