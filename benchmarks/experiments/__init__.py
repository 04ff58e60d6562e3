"""The accuracy of the estimators, on the paper's experiments and on other kernels."""
