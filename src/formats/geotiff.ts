import { writeArrayBuffer } from 'geotiff';
import type { Ellipsoid } from '../physics/bodies/ellipsoid.js';
import { type PartialGrid, WHOLE_BODY } from '../physics/maps/extent.js';

const VALUE_BYTES = 4;
/** TIFF's sample format. */
const FLOATING_POINT = 3;

// Codes of OGC GeoTIFF 1.1
const MODEL = { projected: 1, geographic: 2 };
const POLAR_STEREOGRAPHIC = 15;
const LINEAR_METRE = 9001;
const PIXEL_IS_AREA = 1;
const USER_DEFINED = 32_767;
const ANGULAR_DEGREE = 9102;
const KEY = {
  model: 1024,
  raster: 1025,
  crs: 2048,
  citation: 2049,
  datum: 2050,
  angles: 2054,
  ellipsoid: 2056,
  semiMajor: 2057,
  semiMinor: 2058,
  projectedCrs: 3072,
  projection: 3074,
  method: 3075,
  lengths: 3076,
  originLatitude: 3081,
  scale: 3092,
  downwardLongitude: 3095,
};
const TAG = { inPlace: 0, doubles: 34_736, ascii: 34_737 };
/** The library has 1,000 bytes for the head, of which the other tags take some 600, or 700 with a projection. */
const LONGEST_CAPTION = { geographic: 360, projected: 260 };

/** A TIFF's text is ASCII. A long one loses its middle. */
function asTag(caption: string, longest: number): string {
  const text = caption.normalize('NFKD').replace(/[^ -~]/g, '?');
  const half = longest / 2;
  return text.length > longest ? `${text.slice(0, half)}...${text.slice(3 - half)}` : text;
}

/** One band of 32-bit floats, on a sphere of `radius` m or on `ellipsoid`. */
export function formatGeoTiff(
  { width, height, values, extent = WHOLE_BODY }: PartialGrid,
  radius: number,
  body: string = 'Moon',
  { ellipsoid, caption }: { readonly ellipsoid?: Ellipsoid; readonly caption?: string } = {},
): ArrayBuffer {
  // GDAL and ArcGIS take the names of a user-defined system from this form.
  const citation = `GCS Name = ${body}|Datum = ${body}|Ellipsoid = ${ellipsoid?.name ?? body}|Primem = Reference Meridian|`;
  const { west, east, south, north, projection } = extent;
  const model = projection ? 'projected' : 'geographic';
  const keys = [
    [KEY.model, TAG.inPlace, 1, MODEL[model]],
    [KEY.raster, TAG.inPlace, 1, PIXEL_IS_AREA],
    [KEY.crs, TAG.inPlace, 1, USER_DEFINED],
    [KEY.citation, TAG.ascii, citation.length, 0],
    [KEY.datum, TAG.inPlace, 1, USER_DEFINED],
    [KEY.angles, TAG.inPlace, 1, ANGULAR_DEGREE],
    [KEY.ellipsoid, TAG.inPlace, 1, USER_DEFINED],
    [KEY.semiMajor, TAG.doubles, 1, 0],
    [KEY.semiMinor, TAG.doubles, 1, 1],
    ...(projection
      ? [
          [KEY.projectedCrs, TAG.inPlace, 1, USER_DEFINED],
          [KEY.projection, TAG.inPlace, 1, USER_DEFINED],
          [KEY.method, TAG.inPlace, 1, POLAR_STEREOGRAPHIC],
          [KEY.lengths, TAG.inPlace, 1, LINEAR_METRE],
          [KEY.originLatitude, TAG.doubles, 1, 2],
          [KEY.scale, TAG.doubles, 1, 3],
          [KEY.downwardLongitude, TAG.doubles, 1, 4],
        ]
      : []),
  ];
  // The library allocates for each value, which takes many seconds on a fine grid. So it writes the head and one value.
  const head = writeArrayBuffer(new Float32Array(1), {
    width,
    height,
    ...(caption && { ImageDescription: asTag(caption, LONGEST_CAPTION[model]) }),
    BitsPerSample: [8 * VALUE_BYTES],
    SamplesPerPixel: [1],
    SampleFormat: [FLOATING_POINT],
    StripByteCounts: [VALUE_BYTES * values.length],
    ModelPixelScale: [(east - west) / width, (north - south) / height, 0],
    ModelTiepoint: [0, 0, 0, west, north, 0],
    // Without this the library takes the grid for one of the Earth.
    GeographicTypeGeoKey: USER_DEFINED,
    GeoKeyDirectory: [1, 1, 0, keys.length, ...keys.flat()],
    GeoDoubleParams: [
      ...(ellipsoid
        ? [ellipsoid.semiMajor, ellipsoid.semiMajor * (1 - ellipsoid.flattening)]
        : [radius, radius]),
      ...(projection ? [projection.pole === 'north' ? 90 : -90, 1, 0] : []),
    ],
    GeoAsciiParams: `${citation}\0`,
  });
  const start = head.byteLength - VALUE_BYTES;
  const file = new DataView(new ArrayBuffer(start + VALUE_BYTES * values.length));
  new Uint8Array(file.buffer).set(new Uint8Array(head));
  // Big-endian, like the head.
  for (let i = 0; i < values.length; i++) file.setFloat32(start + VALUE_BYTES * i, values[i]);
  return file.buffer;
}
