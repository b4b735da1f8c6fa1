"""The dashboard: model (state and derived data) → jobs → plots → charts → widgets → pages."""
