import './styles/base.css';
import './styles/frame.css';
import './styles/panels.css';
import './styles/map.css';
import './styles/narrow.css';
import { filter, scan, shareReplay } from 'rxjs';
import { declareColours } from './colours.js';
import { connect } from './connection.js';
import { probeWebGl } from './map/camera.js';
import { mountMap } from './map/map.js';
import { mountAgainstRelief } from './panels/against-relief.js';
import { mountAlarms } from './panels/alarms.js';
import { mountDoubts } from './panels/doubts.js';
import { mountEventDetail } from './panels/event-detail.js';
import { mountEventList } from './panels/event-list.js';
import { mountExclusions } from './panels/exclusions.js';
import { mountFigures } from './panels/figures.js';
import { mountHeader } from './panels/header.js';
import { mountKeys } from './panels/keys.js';
import { mountLiveResiduals } from './panels/live-residuals.js';
import { mountNoise } from './panels/noise.js';
import { mountRecords } from './panels/records.js';
import { mountSave } from './panels/save.js';
import { mountSpectrum } from './panels/spectrum.js';
import { mountStrips } from './panels/strips.js';
import { mountTimeBar } from './panels/time-bar.js';
import { Transport } from './panels/transport.js';
import { mountTrends } from './panels/trends.js';
import { mountTriangles } from './panels/triangles.js';
import { mountWorkers } from './panels/workers.js';
import { sceneOf } from './scene.js';
import { nextState, slowed } from './state.js';
import { addressView } from './view.js';

/** Without a graphics card every change of the page costs a frame in software, on the estimator's cores. */
const SOFTWARE_FRAME_MS = 500;

declareColours();
const webGl = probeWebGl();
const { event$, send } = connect();
const { view$, change } = addressView();
const state$ = event$.pipe(
  scan(nextState, undefined),
  filter((state) => state !== undefined),
  shareReplay(1),
);
const scene$ = sceneOf(webGl === 'hardware' ? state$ : slowed(state$, SOFTWARE_FRAME_MS), view$);

const panels = [
  mountHeader,
  mountDoubts,
  mountWorkers,
  mountTimeBar,
  mountFigures,
  mountRecords,
  mountSpectrum,
  mountAgainstRelief,
  mountTriangles,
  mountLiveResiduals,
  mountTrends,
  mountStrips,
  mountNoise,
  mountEventList,
  mountEventDetail,
];
for (const mount of panels) mount(scene$, change);
mountAlarms(scene$, change, send);
mountExclusions(scene$, change, send);
mountKeys(new Transport(scene$, change, send), change);
mountSave(scene$, mountMap(scene$, change, webGl));
