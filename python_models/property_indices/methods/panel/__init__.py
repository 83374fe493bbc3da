"""The panel method: valuers' estimates for notional buildings."""
