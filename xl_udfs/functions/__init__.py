"""The declarations of the formulas, a module per topic. The registry imports every module here."""
