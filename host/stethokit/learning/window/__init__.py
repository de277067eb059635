"""Fits window models with scikit-learn, and converts the user's own estimators."""
