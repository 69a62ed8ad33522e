/** A test keeps this equal to the package's. */
export const version = '0.1.0';
