// What can be downloaded: where it lies, and where it goes in the cache.
import { basename } from 'node:path';
import { DAY, toIso } from '../physics/time.js';
import type { Checksum } from './checksums.js';

export interface RemoteFile {
  readonly origin: string;
  /** On the server */
  readonly path: string;
  /** In the cache */
  readonly place: string;
  readonly checksum?: Checksum;
  /** Its address is a guess, so no answer of the server is a failure. */
  readonly isAssumed?: boolean;
  /** Its absence is a failure, as that of a file with a checksum is. */
  readonly isRequired?: boolean;
  /** The list of checksums lacks it, so it is there only if that list is incomplete. */
  readonly isUnlisted?: boolean;
}

const PDS = 'https://pds-geosciences.wustl.edu';
const NAIF = 'https://naif.jpl.nasa.gov';
const GFZ = 'https://isdc-data.gfz.de';
const IERS = 'https://datacenter.iers.org';
const RANGING_SET = 'grail/grail-l-lgrs-3-cdr-v1';
const RAW_SET = 'grail/grail-l-lgrs-2-edr-v1';
const GRAIL_MODELS = 'grail/grail-l-lgrs-5-rdr-v1/grail_1001/shadr';
const LOLA_MAPS = 'lro/lro-l-lola-3-rdr-v1/lrolol_1xxx/data/lola_gdr/cylindrical/img';
const KERNELS = 'pub/naif/generic_kernels';

/** `sums` are SHA-256: that of the server's own copy, then any others. */
function remote(origin: string, path: string, folder: string, ...sums: string[]): RemoteFile {
  const [hex, ...alternatives] = sums;
  const checksum = hex === undefined ? undefined : ({ algorithm: 'sha256', hex, alternatives } as const);
  return { origin, path, place: `${folder}/${basename(path)}`, checksum };
}

const manoeuvreLog = (craft: string): RemoteFile =>
  remote(PDS, `${RAW_SET}/grail_0001/level_0/2012_04_06/mas00_2012_04_06_${craft}_04.asc`, 'manoeuvres');

const lola = (name: string, sha256: string): RemoteFile =>
  remote(PDS, `${LOLA_MAPS}/${name}`, 'topography', sha256);

/** Of A and B, each for the whole mission. */
export const MANOEUVRE_LOGS = [manoeuvreLog('a'), { ...manoeuvreLog('b'), isAssumed: true }] as const;

// The addresses and sums are those that other public projects record, pyshtools among them.
// The sums of LP165P and the orientation kernel are also tested on copies of the files.
export const NAMED_FILES = {
  de421: [
    remote(
      NAIF,
      `${KERNELS}/pck/moon_pa_de421_1900-2050.bpc`,
      'kernels',
      '656f90616403d75a75f0cd6c8830fc5b44f8cb4facb5ccb8915e752b397520cf',
    ),
    remote(
      NAIF,
      `${KERNELS}/spk/planets/a_old_versions/de421.bsp`,
      'kernels',
      '08b20db2ae22488650641c5a9033e5bfda4b1c4b440cfeaf20f621cfa18ecdb3',
      // JPL's Solar System Dynamics group serves the same ephemeris in a shorter file, which a mirror may hold.
      'a20a7139da04cbc462454634918e9a9ca69127044e2cc9d4f9c16e238d2deedc',
    ),
  ],
  lp165p: [
    remote(
      PDS,
      'lunar/lp-l-rss-5-gravity-v1/lp_1001/sha/jgl165p1.sha',
      'models',
      'b75a40be56f9b58bd00536a65c7773db3b6ed17de78fba26b945837fd0d049ee',
    ),
  ],
  grgm660prim: [
    remote(
      PDS,
      `${GRAIL_MODELS}/gggrx_0660pm_sha.tab`,
      'models',
      'a77ee9996aff7341ef89f69aa401f39ba0c2949ed80411505fb4826b771dd63e',
    ),
  ],
  grgm900c: [
    remote(
      PDS,
      `${GRAIL_MODELS}/gggrx_0900c_sha.tab`,
      'models',
      'dab6ab06e0d3d7cbc594ea4bd03151a65534ed5fdf4f147ae38662428c04454e',
    ),
  ],
  ldem_4: [
    lola('ldem_4.lbl', 'b5a197b4d417e3b5e0e84f8fe15f9a1d2203b8eb5d7213236c0ffbc86e940cc6'),
    lola('ldem_4.img', 'c04632eba6449af49e3108ed7c25b3b1c450600abd3690df4fc815853a1af476'),
  ],
  ldem_16: [
    lola('ldem_16.lbl', '9aef29463ccc6ed3a3fbe0df3ecd830a99c69e16b564f455507dee2697096579'),
    lola('ldem_16.img', 'a511e40d7a3ea3275945b4da2a1df377133264fab0be94b7434b1cf8907254cb'),
  ],
  manoeuvres: MANOEUVRE_LOGS,
  // The tutorial's day, the Earth's orientation, and the field of that month. No sum of them is on record.
  'grace-day': [
    remote(GFZ, 'grace/Level-1B/JPL/INSTRUMENT/RL02/2003/grace_1B_2003-02-10_02.tar.gz', 'grace'),
    remote(IERS, 'data/224/eopc04_14_IAU2000.62-now.txt', 'earth'),
    remote(GFZ, 'grace/Level-2/JPL/RL06/GSM-2_2003032-2003059_GRAC_JPLEM_BB01_0600.gz', 'models'),
  ].map((file): RemoteFile => ({ ...file, isRequired: true })),
} as const;

const MISSION_FILES = ['de421', 'lp165p', 'grgm660prim', 'manoeuvres'] as const;

/** Each is what the scenario of its name under replay/ reads. `to` is exclusive. */
export const MISSIONS = {
  'primary-mission': { from: '2012-03-01', to: '2012-05-30', files: MISSION_FILES },
  'extended-mission': { from: '2012-08-30', to: '2012-12-15', files: MISSION_FILES },
} as const;

/** The missions that these scenarios read. */
export const OTHER_SCENARIOS: Readonly<Record<string, readonly (keyof typeof MISSIONS)[]>> = {
  'primary-mission-quick': ['primary-mission'],
  'both-missions': ['primary-mission', 'extended-mission'],
};

export const CHECKSUM_LIST = remote(
  PDS,
  `${RANGING_SET}/grail_0101_230316.md5`,
  'checksums',
  '66193455e5258c971985dd7e2b352416504cddbd531cf3c845818fdaf43185ae',
);

export interface ChecksumList {
  /** The MD5 of each Level-1B file, by `level_1b/YYYY_MM_DD/name`. */
  readonly sums: ReadonlyMap<string, string>;
  /** It has entries, and does not stop within one. */
  readonly seemsWhole: boolean;
}

export function parseChecksumList(text: string): ChecksumList {
  const plain = text.toLowerCase().replaceAll('\\', '/');
  const sums = new Map(
    Array.from(plain.matchAll(/^([\da-f]{32})\s.*?(level_1b\/\S+)/gm), ([, hex, place]) => [place, hex]),
  );
  const unended = plain.slice(plain.lastIndexOf('\n') + 1).trim();
  return { sums, seemsWhole: sums.size > 0 && /^$|\.\w{3}$/.test(unended) };
}

/** The days that the time from `from` up to `to` touches, as `YYYY_MM_DD`. */
export function daysBetween(from: number, to: number): string[] {
  // Times count from noon.
  const first = Math.floor(from / DAY + 0.5);
  return Array.from({ length: Math.ceil(to / DAY + 0.5) - first }, (_, i) =>
    toIso((first + i) * DAY)
      .slice(0, 10)
      .replaceAll('-', '_'),
  );
}

const DAY_PRODUCTS = [
  { what: 'ranging', craft: 'x', products: ['kbr1c', 'kbr1b'] },
  { what: 'orbit of A', craft: 'a', products: ['gni1b', 'gnv1b'] },
  { what: 'orbit of B', craft: 'b', products: ['gni1b', 'gnv1b'] },
];

/** One file that is wanted: the first of the candidates that the server has. */
export interface Wanted {
  readonly what: string;
  readonly candidates: readonly RemoteFile[];
}

/** Where a whole list names some of the candidates, only those are asked for. */
export function filesOfDay(day: string, { sums, seemsWhole }: ChecksumList): Wanted[] {
  return DAY_PRODUCTS.map(({ what, craft, products }) => {
    const all = products.map((product): RemoteFile => {
      const place = `level_1b/${day}/${product}_${day}_${craft}_04.asc`;
      const hex = sums.get(place);
      const checksum = hex === undefined ? undefined : ({ algorithm: 'md5', hex } as const);
      const isUnlisted = seemsWhole && !checksum;
      return { origin: PDS, path: `${RANGING_SET}/grail_0101/${place}`, place, checksum, isUnlisted };
    });
    const listed = all.filter(({ isUnlisted }) => !isUnlisted);
    return { what: `${what} of ${day.replaceAll('_', '-')}`, candidates: listed.length > 0 ? listed : all };
  });
}
