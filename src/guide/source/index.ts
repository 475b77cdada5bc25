import { isAddress, nameOf } from './address.ts';
import { download, type Download } from './download.ts';
import { readScheduleFile } from './file.ts';

/** A schedule's file or address, to be read again and again. */
export class ScheduleSource {
  /** For messages. */
  readonly name: string;
  readonly isRemote: boolean;
  readonly #source: string;
  #last: Download | undefined;

  constructor(source: string) {
    this.#source = source;
    this.isRemote = isAddress(source);
    this.name = this.isRemote ? nameOf(source) : source;
  }

  /** Rejects with a `ScheduleError`. */
  async read(signal?: AbortSignal): Promise<Uint8Array> {
    if (!this.isRemote) return readScheduleFile(this.#source);
    const last = this.#last;
    // After a failure it starts from the given address again, in case the export has moved.
    this.#last = undefined;
    return (this.#last = await download(this.#source, last, signal)).bytes;
  }
}
