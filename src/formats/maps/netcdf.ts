// A map as classic NetCDF with 64-bit offsets, by the CF conventions. All numbers are big-endian.
import { columnLongitude, rowLatitude } from '../../physics/grid.js';
import { extremesOf, type GravityMap } from './gravity-map.js';

const LIST = { dimensions: 10, variables: 11, attributes: 12 };
const TYPE = { text: 2, integer: 4, float: 5, double: 6 };

type Values = Int32Array | Float32Array | Float64Array;
type Attributes = Readonly<Record<string, string | Values>>;

interface Variable {
  readonly name: string;
  readonly dimensions: readonly number[];
  readonly attributes: Attributes;
  readonly values: Values;
}

const typeOf = (values: Values): number =>
  values instanceof Int32Array ? TYPE.integer : values instanceof Float32Array ? TYPE.float : TYPE.double;

function bytesOf(values: Values): Buffer {
  const bytes = Buffer.from(values.slice().buffer);
  return values.BYTES_PER_ELEMENT === 8 ? bytes.swap64() : bytes.swap32();
}

const integers = (...values: number[]): Buffer => bytesOf(Int32Array.from(values));

/** Its length, then its bytes to a multiple of four. */
function text(value: string): Buffer[] {
  const bytes = Buffer.from(value);
  return [integers(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)];
}

const attributeList = (attributes: Attributes): Buffer[] => [
  integers(LIST.attributes, Object.keys(attributes).length),
  ...Object.entries(attributes).flatMap(([name, value]) => [
    ...text(name),
    ...(typeof value === 'string'
      ? [integers(TYPE.text), ...text(value)]
      : [integers(typeOf(value), value.length), bytesOf(value)]),
  ]),
];

function crsOf({ body, radius, ellipsoid }: GravityMap): Attributes {
  const [name, axis, inverseFlattening] = ellipsoid
    ? [ellipsoid.name, ellipsoid.semiMajor, 1 / ellipsoid.flattening]
    : [body, radius, 0];
  const figure: Attributes = ellipsoid
    ? { semi_major_axis: Float64Array.of(axis), inverse_flattening: Float64Array.of(inverseFlattening) }
    : { earth_radius: Float64Array.of(axis) };
  return {
    grid_mapping_name: 'latitude_longitude',
    ...figure,
    crs_wkt: `GEOGCS["${body}",DATUM["${body}",SPHEROID["${name}",${axis},${inverseFlattening}]],PRIMEM["Reference Meridian",0],UNIT["degree",0.0174532925199433]]`,
  };
}

function variablesOf(map: GravityMap): Variable[] {
  const { width, height } = map;
  const { min, max } = extremesOf(map);
  // From south to north, as GMT has it.
  const values = new Float32Array(width * height);
  for (let row = 0; row < height; row++)
    values.set(map.values.subarray(row * width, (row + 1) * width), (height - 1 - row) * width);
  const axis = (name: string, units: string, end: number): Attributes => ({
    standard_name: name,
    long_name: name,
    units,
    actual_range: Float64Array.of(-end, end),
  });
  const about = {
    long_name: map.title,
    units: map.unit === 'E' ? '1e-9 s-2' : map.unit,
    grid_mapping: 'crs',
    actual_range: Float32Array.of(min, max),
  };
  return [
    {
      name: 'lat',
      dimensions: [0],
      attributes: axis('latitude', 'degrees_north', 90),
      values: new Float64Array(height).map((_, row) => -rowLatitude(map, row)),
    },
    {
      name: 'lon',
      dimensions: [1],
      attributes: axis('longitude', 'degrees_east', 180),
      values: new Float64Array(width).map((_, column) => columnLongitude(map, column)),
    },
    { name: 'crs', dimensions: [], attributes: crsOf(map), values: Int32Array.of(0) },
    { name: map.quantity.replaceAll('-', '_'), dimensions: [0, 1], attributes: about, values },
  ];
}

export function formatNetCdf(map: GravityMap): Uint8Array {
  const variables = variablesOf(map);
  function header(start: number): Buffer {
    let offset = start;
    return Buffer.concat([
      Buffer.from('CDF\x02'),
      integers(0, LIST.dimensions, 2),
      ...text('lat'),
      integers(map.height),
      ...text('lon'),
      integers(map.width),
      // GMT takes node_offset for values at the centres of cells.
      ...attributeList({
        Conventions: 'CF-1.8',
        title: map.title,
        comment: map.description,
        node_offset: Int32Array.of(1),
      }),
      integers(LIST.variables, variables.length),
      ...variables.flatMap(({ name, dimensions, attributes, values }) => {
        const place = integers(typeOf(values), values.byteLength, 0, offset);
        offset += values.byteLength;
        return [
          ...text(name),
          integers(dimensions.length, ...dimensions),
          ...attributeList(attributes),
          place,
        ];
      }),
    ]);
  }
  return Buffer.concat([header(header(0).length), ...variables.map(({ values }) => bytesOf(values))]);
}
