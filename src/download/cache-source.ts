import { join } from 'node:path';
import type { Dispatcher } from 'undici';
import { shownAddress } from '../base/address.js';
import type { RemoteFile } from './archive.js';
import { fetchFile, type FetchOptions, type Outcome } from './fetch-file.js';
import { dispatcherFor, proxyFor } from './proxy.js';

export interface SourceOptions extends Pick<
  FetchOptions,
  'accept' | 'retries' | 'pauseMs' | 'stallMs' | 'warn'
> {
  readonly cache: string;
  /** Takes the place of every server. */
  readonly mirror: string | undefined;
  /** Where the proxy variables are read. */
  readonly environment: Readonly<Record<string, string | undefined>>;
}

/** The archive's servers or their mirror, and the cache that their files go to. */
export class CacheSource {
  private readonly dispatcher: Dispatcher;

  constructor(private readonly options: SourceOptions) {
    this.dispatcher = dispatcherFor(options.environment);
  }

  addressOf(file: RemoteFile): string {
    return shownAddress(this.urlOf(file));
  }

  pathOf(file: RemoteFile): string {
    return join(this.options.cache, file.place);
  }

  async get(file: RemoteFile, onShare: (share: number) => void): Promise<Outcome> {
    const url = this.urlOf(file);
    const proxy = proxyFor(url, this.options.environment);
    return fetchFile(url, this.pathOf(file), file.checksum, {
      ...this.options,
      dispatcher: this.dispatcher,
      proxy: proxy && `${proxy.variable}, ${shownAddress(proxy.url.origin)}`,
      onProgress: (bytes, total) => onShare(total ? bytes / total : 0),
    });
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  private urlOf({ origin, path }: RemoteFile): URL {
    const url = new URL(this.options.mirror ?? origin);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
    return url;
  }
}
