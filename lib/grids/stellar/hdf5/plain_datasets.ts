// Reads the datasets that h5py writes by default, straight from the file: contiguous doubles in
// groups of the first format (HDF5 File Format Specification 3.0, III.A–D and IV.A). A grid is
// thousands of small datasets, and opening each through the library takes most of a global fit.
// Anything else, or anything amiss, is left to the library, which also names the damage.
import { LIMITS } from "../../../base/limits.ts";

const MESSAGE = { dataspace: 1, datatype: 3, layout: 8, continuation: 16, symbolTable: 17 };
/** A datatype of version 1: floating point, little-endian, IEEE normalisation, sign in bit 63. */
const DOUBLE = 0x003f2011;
const SHARED_MESSAGE = 2;
/** Bounds on what a sound file's structures take, so that a damaged one ends the attempt. */
const [MOST_BYTES, MOST_PIECES] = [2 ** 24, 64];

function expect(condition: boolean): void {
  if (!condition) throw new RangeError("not a plain dataset");
}

function addressAt(view: DataView, at: number): number {
  return view.getUint32(at, true) + 2 ** 32 * view.getUint32(at + 4, true);
}

/** The plain datasets of a file. */
export class PlainDatasets {
  readonly #file: Deno.FsFile;
  /** The group last entered at each depth, with the address of each of its members. */
  readonly #entered: { path: string; members: Map<string, number> }[] = [];

  constructor(path: string) {
    this.#file = Deno.openSync(path);
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  #read(at: number, length: number, signature = ""): DataView<ArrayBuffer> {
    expect(length <= MOST_BYTES && Number.isSafeInteger(at));
    const bytes = new Uint8Array(length);
    this.#file.seekSync(at, Deno.SeekMode.Start);
    expect(this.#file.readSync(bytes) === length);
    for (let k = 0; k < signature.length; k++) expect(bytes[k] === signature.charCodeAt(k));
    return new DataView(bytes.buffer);
  }

  /** The messages of an object's header, by type. */
  #messages(address: number): Map<number, DataView> {
    const pieces = [[address + 16, this.#read(address, 16, "\x01").getUint32(8, true)]];
    const messages = new Map<number, DataView>();
    for (const [start, length] of pieces) {
      expect(pieces.length <= MOST_PIECES);
      const view = this.#read(start, length);
      for (let at = 0; at + 8 <= length; at += 8 + view.getUint16(at + 2, true)) {
        const type = view.getUint16(at, true);
        const body = new DataView(view.buffer, at + 8, view.getUint16(at + 2, true));
        expect(!(view.getUint8(at + 4) & SHARED_MESSAGE));
        if (type === MESSAGE.continuation) pieces.push([addressAt(body, 0), addressAt(body, 8)]);
        else messages.set(type, body);
      }
    }
    return messages;
  }

  /** The addresses of the symbol nodes under a node of a group's B-tree. */
  #leaves(address: number, seen = new Set<number>()): number[] {
    expect(!seen.has(address));
    seen.add(address);
    const head = this.#read(address, 8, "TREE\0"), count = head.getUint16(6, true);
    const entries = this.#read(address + 24, 16 * count);
    const children = Array.from({ length: count }, (_, k) => addressAt(entries, 16 * k + 8));
    return head.getUint8(5) === 0 ? children : children.flatMap((at) => this.#leaves(at, seen));
  }

  #members(address: number): Map<string, number> {
    const table = this.#messages(address).get(MESSAGE.symbolTable)!;
    const heap = this.#read(addressAt(table, 8), 32, "HEAP");
    // One character for each byte keeps the offsets. Names beyond ASCII go to the library.
    const names = new TextDecoder("latin1").decode(
      this.#read(addressAt(heap, 24), addressAt(heap, 8)),
    );
    const members = new Map<string, number>();
    for (const leaf of this.#leaves(addressAt(table, 0))) {
      const count = this.#read(leaf, 8, "SNOD").getUint16(6, true);
      const entries = this.#read(leaf + 8, 40 * count);
      for (let at = 0; at < 40 * count; at += 40) {
        const start = addressAt(entries, at);
        members.set(names.slice(start, names.indexOf("\0", start)), addressAt(entries, at + 8));
      }
    }
    return members;
  }

  #rootAddress(): number {
    // Superblock 0, with offsets and lengths of 8 bytes.
    const block = this.#read(0, 72, "\x89HDF\r\n\x1a\n\0");
    expect(block.getUint16(13) === 0x0808 && addressAt(block, 24) === 0);
    return addressAt(block, 64);
  }

  #find(name: string): number {
    let address = NaN, path = "";
    name.split("/").forEach((part, depth) => {
      if (this.#entered[depth]?.path !== path) {
        const members = this.#members(depth === 0 ? this.#rootAddress() : address);
        this.#entered[depth] = { path, members };
      }
      address = this.#entered[depth].members.get(part) ?? NaN;
      path += `/${part}`;
    });
    return address;
  }

  /** The numbers of a dataset, if it is plain and has `length` of them when that is given. */
  numbers(name: string, length?: number): Float64Array | undefined {
    try {
      const messages = this.#messages(this.#find(name));
      const [space, type, layout] = [MESSAGE.dataspace, MESSAGE.datatype, MESSAGE.layout]
        .map((key) => messages.get(key)!);
      expect(space.getUint8(0) === 1 && space.getUint8(1) <= 1);
      expect(type.getUint32(0, true) === DOUBLE && type.getUint32(4, true) === 8);
      const count = space.getUint8(1) === 0 ? 1 : addressAt(space, 8);
      expect(count === (length ?? count) && count <= LIMITS.hdf5Values);
      // Layout 3, contiguous.
      expect(layout.getUint16(0) === 0x0301 && addressAt(layout, 10) === 8 * count);
      return new Float64Array(this.#read(addressAt(layout, 2), 8 * count).buffer);
    } catch {
      return undefined;
    }
  }
}
