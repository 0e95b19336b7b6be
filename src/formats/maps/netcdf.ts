// A map as classic NetCDF with 64-bit offsets, by the CF conventions. All numbers are big-endian.
import { axesOf, WHOLE_BODY } from '../../physics/maps/extent.js';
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

function crsOf({ body, radius, ellipsoid, extent }: GravityMap): Attributes {
  const [name, axis, inverseFlattening] = ellipsoid
    ? [ellipsoid.name, ellipsoid.semiMajor, 1 / ellipsoid.flattening]
    : [body, radius, 0];
  const figure: Attributes = ellipsoid
    ? { semi_major_axis: Float64Array.of(axis), inverse_flattening: Float64Array.of(inverseFlattening) }
    : { earth_radius: Float64Array.of(axis) };
  const geographic = `GEOGCS["${body}",DATUM["${body}",SPHEROID["${name}",${axis},${inverseFlattening}]],PRIMEM["Reference Meridian",0],UNIT["degree",0.0174532925199433]]`;
  if (!extent?.projection) return { grid_mapping_name: 'latitude_longitude', ...figure, crs_wkt: geographic };
  const { pole } = extent.projection;
  const origin = pole === 'north' ? 90 : -90;
  return {
    grid_mapping_name: 'polar_stereographic',
    latitude_of_projection_origin: Float64Array.of(origin),
    straight_vertical_longitude_from_pole: Float64Array.of(0),
    scale_factor_at_projection_origin: Float64Array.of(1),
    false_easting: Float64Array.of(0),
    false_northing: Float64Array.of(0),
    ...figure,
    crs_wkt: `PROJCS["${body} ${pole} polar",${geographic},PROJECTION["Polar_Stereographic"],PARAMETER["latitude_of_origin",${origin}],PARAMETER["central_meridian",0],PARAMETER["scale_factor",1],PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]`,
  };
}

/** The name, the standard name and the unit of the rows' axis, and then of the columns'. */
const axisNames = ({ extent }: GravityMap): string[][] =>
  extent?.projection
    ? ['y', 'x'].map((name) => [name, `projection_${name}_coordinate`, 'm'])
    : [
        ['lat', 'latitude', 'degrees_north'],
        ['lon', 'longitude', 'degrees_east'],
      ];

function variablesOf(map: GravityMap): Variable[] {
  const { width, height } = map;
  const { min, max } = extremesOf(map);
  // From south to north, as GMT has it.
  const values = new Float32Array(width * height);
  for (let row = 0; row < height; row++)
    values.set(map.values.subarray(row * width, (row + 1) * width), (height - 1 - row) * width);
  const [{ x, y }, { west, east, south, north }] = [axesOf(map), map.extent ?? WHOLE_BODY];
  const axes = axisNames(map).map(([name, title, units], k) => ({
    name,
    dimensions: [k],
    attributes: {
      standard_name: title,
      long_name: title,
      units,
      actual_range: k === 0 ? Float64Array.of(south, north) : Float64Array.of(west, east),
    },
    values: k === 0 ? y.toReversed() : x,
  }));
  const about = {
    long_name: map.title,
    units: { E: '1e-9 s-2', degree: '1' }[map.unit] ?? map.unit,
    grid_mapping: 'crs',
    actual_range: Float32Array.of(min, max),
  };
  return [
    ...axes,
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
      ...text(variables[0].name),
      integers(map.height),
      ...text(variables[1].name),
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
