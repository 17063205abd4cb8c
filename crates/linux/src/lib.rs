//! The pixplan bus on Linux: spidev, i2c-dev, GPIO and DRM.
