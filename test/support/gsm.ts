// A made-up monthly field of GRACE, under the headers of the newer and the older releases.
const ROWS = [
  [2, 0, '-4.8416e-04', 0],
  [2, 1, '-.2D-09', 1e-9],
  [2, 2, '2.4e-06', -1.4e-6],
]
  .map((row) => `GRCOF2    ${row.join('  ')} 1.5e-12 2.5e-12 20030201.0000 20030301.0000 yynn\n`)
  .join('');

export const GSM_YAML = `header:
  dimensions:
    degree : 2
    order : 2
  non-standard_attributes:
    product_id : GSM-2
    normalization : fully normalized
    permanent_tide_flag : inclusive permanent tide
    earth_gravity_param :
      units : m3/s2
      value : 3.9860044150e+14
    mean_equator_radius :
      units : km
      value : 6378.125
# End of YAML header
${ROWS}`;

export const GSM_OLDER = `FIRST GSM-2_2003032-2003059_0026_EIGEN_G---_005a SHM     MADE UP  20130101
CMMNT radius 1, degree 9
EARTH 0.3986004415E+15 0.6378125000E+07
SHM       2    2 1.00 fully normalized exclusive permanent tide
CMMNT formal errors
${ROWS}`;
