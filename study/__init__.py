"""A seeded simulation study of every method's bias, error and interval coverage."""
