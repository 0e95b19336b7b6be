/** Centres in degrees north and east, to about a degree. */
export const BASINS = [
  { name: 'Imbrium', latitude: 35, longitude: -17 },
  { name: 'Serenitatis', latitude: 27, longitude: 19 },
  { name: 'Crisium', latitude: 17, longitude: 59 },
  { name: 'Nectaris', latitude: -16, longitude: 34 },
  { name: 'Humorum', latitude: -24, longitude: -39 },
  { name: 'Smythii', latitude: -2, longitude: 87 },
  { name: 'Orientale', latitude: -19, longitude: -94 },
  { name: 'Humboldtianum', latitude: 57, longitude: 82 },
  { name: 'Moscoviense', latitude: 26, longitude: 147 },
  { name: 'Hertzsprung', latitude: 2, longitude: -129 },
  { name: 'Korolev', latitude: -4, longitude: -157 },
  { name: 'Apollo', latitude: -36, longitude: -152 },
  { name: 'South Pole–Aitken', latitude: -53, longitude: -169 },
] as const;
