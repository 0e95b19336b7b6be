import './map.css';
import { distinctUntilChanged, type Observable, Subject, combineLatest, throttleTime } from 'rxjs';
import { byId, setNotice } from '../dom.js';
import type { PageState } from '../state.js';
import { createGlobe, probeWebGl } from './globe.js';
import { Labels } from './labels.js';
import { markLayer, surfaceLayers, trackLayers } from './layers.js';
import { drawLegend, showCaption } from './legend.js';
import { Surface } from './surface.js';

/** Software WebGL takes its time from the same cores as the estimator. */
const REDRAW_MS = { hardware: 200, software: 1000 };

function mountGlobe(state$: Observable<PageState>, redrawMs: number): void {
  const drawn$ = new Subject<void>();
  const globe = createGlobe(byId<HTMLDivElement>('globe'), () => drawn$.next());
  const labels = new Labels(byId('labels'));
  combineLatest([state$, drawn$]).subscribe(([{ status }]) => {
    const [viewport] = globe.getViewports();
    if (viewport) labels.place(viewport, status.spacecraft);
  });

  let surface: Surface | undefined;
  state$
    .pipe(
      distinctUntilChanged((a, b) => a.solution === b.solution && a.segments === b.segments),
      throttleTime(redrawMs, undefined, { leading: true, trailing: true }),
    )
    .subscribe((state) => {
      if (surface?.info !== state.info) surface = new Surface(state.info);
      const { segments } = state;
      globe.setProps({
        layers: [surfaceLayers(surface.imageOf(state)), trackLayers(segments), markLayer(segments)],
      });
    });
}

function whyNoGlobe({ info }: PageState, hasWebGl: boolean): string | undefined {
  if (!info.hasTrack) return 'The input holds no lunar orbits, so there is no track to draw.';
  return hasWebGl ? undefined : 'The globe needs WebGL 2, which this browser does not offer.';
}

export function mountMap(state$: Observable<PageState>): void {
  const webGl = probeWebGl();
  drawLegend();
  if (webGl !== 'none') mountGlobe(state$, REDRAW_MS[webGl]);
  state$.subscribe((state) => {
    const notice = whyNoGlobe(state, webGl !== 'none');
    setNotice('map-notice', notice);
    showCaption(state, notice === undefined);
  });
}
