"""How to plan when the forecast is wrong and tomorrow is planned again. It imports no Django."""
