import './style.css';
import { filter, scan, shareReplay } from 'rxjs';
import { connect } from './connection.js';
import { mountMap } from './map/map.js';
import { showFigures } from './panels/figures.js';
import { showHeader } from './panels/header.js';
import { showRecords } from './panels/records.js';
import { mountSpectrum } from './panels/spectrum.js';
import { mountTransport } from './panels/transport.js';
import { nextState } from './state.js';

const connection = connect();
const state$ = connection.event$.pipe(
  scan(nextState, undefined),
  filter((state) => state !== undefined),
  shareReplay(1),
);

for (const show of [showHeader, showFigures, showRecords]) state$.subscribe(show);
mountTransport(state$, connection.send);
mountSpectrum(state$);
mountMap(state$);
