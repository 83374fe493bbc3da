"""What is worked out from whole series: modelled values for thin periods, and seasonal factors."""
