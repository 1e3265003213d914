"""The recursive estimators. Import them from ``rid_core``; these modules are not public."""
