/**
 * HDF5, and so NetCDF-4 and MATLAB 7.3. jHDF reads the groups and attributes, and this package
 * finds and decodes the entries.
 */
package dev.memdet.formats.internal.hdf5;
