"""The parts of a lesson's text: prose, derivations, worked numbers, diagrams and symbols."""
