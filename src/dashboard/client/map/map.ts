import { Deck, type View as DeckView, type Viewport } from '@deck.gl/core';
import {
  BehaviorSubject,
  combineLatest,
  filter,
  first,
  firstValueFrom,
  type Observable,
  Subject,
} from 'rxjs';
import { byId, setNotice } from '../dom.js';
import { bodyOf, withoutOrbits } from '../looks.js';
import { newest, same, whenChanged } from '../pace.js';
import { hasEnded, onTab, residualChoice, type Scene, whyNoSolution } from '../scene.js';
import { type ChangeView, layerChoices } from '../view.js';
import { cameraOf, type DeckState, deckState, deckView, type WebGl } from './camera.js';
import { Labels } from './labels.js';
import { layersOf, type MapContent, marksOf } from './layers.js';
import { showLegend } from './legend.js';
import { afterLostContext } from './lost-context.js';
import { MapPointer } from './pointer.js';
import { residualTrack } from './residual-track.js';
import { snapshotOf } from './snapshot.js';
import { shownWidth, Surface } from './surface.js';
import { mountToolbar } from './toolbar.js';

/** Between two drawings of new data. Software WebGL takes its time from the same cores as the estimator. */
const REST_MS = { hardware: 150, software: 1200 };
/** While the user moves through the past, or nothing runs. */
const BROWSING_REST_MS = 100;
/** While the run works, the map rests so many times as long as it took, which leaves it a fifth of one core. */
const REST_PER_WORK = 4;

/** What the map follows at once: the user's choices, and the end of the run. */
function choicesOf(scene: Scene): unknown[] {
  const { view } = scene;
  return [
    scene.info,
    ...layerChoices(view),
    view.projection,
    view.time,
    residualChoice(scene),
    scene.solutionIndex,
    scene.lookUp === 'failed',
    shownWidth(scene),
    hasEnded(scene),
  ];
}

const nextFrame = (): Promise<unknown> => new Promise(requestAnimationFrame);

/** A PNG, and the scene that it shows. */
export interface Snapshot {
  readonly picture: Blob;
  readonly scene: Scene;
}

/** The deck.gl map. It draws only when something has changed. */
class BodyMap {
  private readonly parent = byId<HTMLDivElement>('globe');
  private labels?: Labels;
  private readonly resized$ = new BehaviorSubject<void>(undefined);
  private deck?: Deck<DeckView>;
  private surface?: Surface;
  private content?: MapContent;
  /** What `content` was made from. It lags behind `scene`. */
  private painted?: Scene;
  private readonly painted$ = new Subject<void>();
  /** Holds new content back while a picture is taken. */
  private posing?: Promise<unknown>;
  private scene!: Scene;
  private namedViewport?: Viewport;
  private drawnIn?: string;
  private readonly pointer: MapPointer;
  private paintingMs = 0;
  private lacksContext = false;

  constructor(
    scene$: Observable<Scene>,
    private readonly change: ChangeView,
    restMs: number,
  ) {
    this.pointer = new MapPointer(
      this.parent,
      () => ({ viewport: this.viewport, surface: this.surface, marks: this.content?.marks }),
      change,
    );
    new ResizeObserver(() => this.resized$.next()).observe(this.parent);
    scene$.subscribe((scene) => {
      this.scene = scene;
      this.placeLabels();
    });
    const camera$ = scene$.pipe(
      whenChanged(({ view }) => [view.projection, view.longitude, view.latitude, view.zoom]),
    );
    combineLatest([camera$, this.resized$]).subscribe(() => this.draw());
    scene$
      .pipe(
        // A later pass revises every segment, and the map shows the latest few.
        whenChanged((scene) => [
          ...choicesOf(scene),
          scene.solution,
          scene.past.length,
          scene.closed.length,
          scene.past.at(-1),
          whyNoSolution(scene),
        ]),
        newest(
          () => this.update(),
          (scene) =>
            scene.live && !hasEnded(scene) && !scene.status.paused
              ? Math.max(restMs, REST_PER_WORK * this.paintingMs)
              : BROWSING_REST_MS,
          (scene, last) => last.live && !same(choicesOf(scene), choicesOf(last)),
        ),
      )
      .subscribe();
    afterLostContext(this.parent, () => this.dropDeck()).subscribe(() => {
      this.lacksContext = false;
      this.draw();
    });
  }

  /** Waits for the picture to follow the user's last choice. Undefined while there is no map. */
  async snapshot(): Promise<Snapshot | undefined> {
    const isCurrent = (): boolean =>
      this.painted !== undefined && same(choicesOf(this.painted), choicesOf(this.scene));
    // The painting under way may be of an older choice, but the one after it is not.
    if (!isCurrent()) await firstValueFrom(this.painted$.pipe(first((_, count) => count > 0 || isCurrent())));
    const scene = this.painted!;
    // deck.gl takes new layers in at its next frame, and fits them to a new projection in the one after.
    const taken = nextFrame()
      .then(nextFrame)
      .then(() => this.takePicture(scene));
    this.posing = taken.catch(() => undefined);
    const picture = await taken;
    return picture && { picture, scene };
  }

  private takePicture(scene: Scene): Promise<Blob> | undefined {
    const { deck, viewport } = this;
    if (!deck || !viewport) return undefined;
    deck.redraw('snapshot');
    this.labels?.placeMoving(viewport, scene);
    const picture = snapshotOf(deck.getCanvas()!, byId('labels'), scene);
    this.placeLabels();
    return picture;
  }

  private get viewport(): Viewport | undefined {
    return this.deck?.isInitialized ? this.deck.getViewports()[0] : undefined;
  }

  private dropDeck(): void {
    this.lacksContext = true;
    this.deck?.finalize();
    this.deck = this.drawnIn = this.labels = undefined;
    this.parent.replaceChildren();
    byId('labels').replaceChildren();
  }

  private async update(): Promise<void> {
    byId('map').ariaBusy = 'true';
    const [track, outlines] = await Promise.all([
      residualTrack(this.scene),
      // The server may be gone by now, and the map is of use without them.
      bodyOf(this.scene.info)
        .outlines?.load()
        .catch(() => undefined),
    ]);
    // A newer solution may have come during the look-up.
    const { scene } = this;
    if (this.surface?.info !== scene.info) this.surface = new Surface(scene.info, scene.relief);
    const start = performance.now();
    const image = await this.surface.imageOf(scene);
    this.paintingMs = performance.now() - start;
    await this.posing;
    this.painted = scene;
    this.content = {
      image,
      isEqualArea: scene.view.projection === 'equal-area',
      outlines,
      track,
      marks: marksOf(scene),
    };
    showLegend(scene, this.surface.basemapFailed);
    byId('map').ariaBusy = 'false';
    this.draw();
    this.painted$.next();
  }

  private draw(): void {
    const { parent, content } = this;
    const { view } = this.scene;
    if (parent.clientHeight === 0 || this.lacksContext) return;
    const props = {
      views: deckView(view.projection),
      viewState: deckState(view, parent),
      layers: content ? layersOf(content, view.projection, this.drawnIn) : [],
    };
    if (this.deck) return this.deck.setProps(props);
    this.deck = new Deck<DeckView>({
      ...props,
      parent,
      onAfterRender: () => {
        this.placeLabels();
        this.pointer.showReadout();
        this.followView();
      },
      onViewStateChange: ({ viewState }) =>
        this.change(cameraOf(viewState as DeckState, this.scene.view.projection, parent)),
    });
  }

  private followView(): void {
    const id = this.viewport?.id;
    if (id === undefined || id === this.drawnIn) return;
    this.drawnIn = id;
    this.draw();
  }

  private placeLabels(): void {
    const { viewport } = this;
    if (!viewport) return;
    if (this.labels?.info !== this.scene.info) {
      this.labels = new Labels(byId('labels'), this.scene.info);
      this.namedViewport = undefined;
    }
    if (!this.namedViewport?.equals(viewport)) this.labels.placeNames(viewport);
    this.namedViewport = viewport;
    this.labels.placeMoving(viewport, this.scene);
  }
}

function whyNoMap({ info }: Scene, hasWebGl: boolean): string | undefined {
  if (!info.hasTrack) return `${withoutOrbits(info)}, so there is no track to draw.`;
  return hasWebGl
    ? undefined
    : 'The map needs WebGL 2, which this browser does not offer. The charts work without it.';
}

/** Gives a function that takes a picture of the map, where there is one. */
export function mountMap(
  scene$: Observable<Scene>,
  change: ChangeView,
  webGl: WebGl,
): (() => Promise<Snapshot | undefined>) | undefined {
  mountToolbar(scene$, change);
  scene$.pipe(whenChanged(({ info }) => [info])).subscribe((scene) => {
    const notice = whyNoMap(scene, webGl !== 'none');
    setNotice('map-notice', notice);
    byId('map').classList.toggle('empty', notice !== undefined);
  });
  if (webGl === 'none') return undefined;
  const shown$ = scene$.pipe(
    onTab('map', 'quality'),
    filter(({ info }) => info.hasTrack),
  );
  const map = new BodyMap(shown$, change, REST_MS[webGl]);
  return () => map.snapshot();
}
