// Data packs: files too large to build in, downloaded once into a folder of the user's.
import { homeFolder } from "./home.ts";
import { AstroError } from "../base/errors.ts";
import { checksum, download, type TransferOptions } from "./download.ts";
import { exists, fileError, gunzip, isGzip, writeAtomically } from "./files.ts";
import { makeFolder } from "./folders.ts";

/** One file of a data pack. */
export interface PackFile {
  /** Its place inside the pack's folder. A gzipped copy, named with `.gz` added, serves too. */
  readonly path: string;
  /** Its pinned public address. */
  readonly url: string;
  /** The SHA-256 of its contents, in hexadecimal. */
  readonly sha256: string;
  /** Its size. */
  readonly bytes: number;
}

/** Files that are downloaded together. */
export interface DataPack {
  /** The name of its folder. */
  readonly name: string;
  /** What it holds, in one line. */
  readonly summary: string;
  /** Its files. */
  readonly files: readonly PackFile[];
}

/** Options of `downloadDataPack`. */
export interface DownloadOptions extends TransferOptions {
  /** The folder of all packs (default: `dataFolder()`). */
  readonly folder?: string;
  /** An address that holds each file as `MIRROR/PACK/PATH`, used in place of the pinned ones. */
  readonly mirror?: string;
  /** Whether files that differ from the pinned ones may be replaced (default: no). */
  readonly clobber?: boolean;
}

/** The files of a pack, by their state on disk. */
export interface PackStatus {
  /** The pack's own folder. */
  readonly folder: string;
  /** Present, with the pinned checksum. */
  readonly sound: readonly string[];
  /** Absent. */
  readonly missing: readonly string[];
  /** Present, but damaged or edited. */
  readonly changed: readonly string[];
}

/** The folder of data packs: `ASTROPIPE_DATA`, or else `astropipe` in the user's cache folder. */
export function dataFolder(): string {
  const variable = (name: string): string | undefined => Deno.env.get(name) || undefined;
  const chosen = variable("ASTROPIPE_DATA");
  if (chosen) return chosen.replace(/(?<=.)[/\\]+$/, "");
  const { os } = Deno.build, home = homeFolder();
  const cache = os === "windows"
    ? variable("LOCALAPPDATA")
    : os === "darwin"
    ? home && `${home}/Library/Caches`
    : variable("XDG_CACHE_HOME") ?? (home && `${home}/.cache`);
  if (cache) return `${cache}/astropipe`;
  throw new AstroError("Cannot find a cache folder", "Set ASTROPIPE_DATA to a folder for data");
}

function located(path: string): string | undefined {
  return [path, `${path}.gz`].find(exists);
}

/** The path of a file or folder in a pack, or undefined if it has not been downloaded. */
export function findInPack(pack: string, path: string, folder = dataFolder()): string | undefined {
  return located(`${folder}/${pack}/${path}`);
}

/** The path of a file or folder in a pack. If it is absent, the error says how to get it. */
export function pathInPack(pack: string, path: string, folder = dataFolder()): string {
  const found = findInPack(pack, path, folder);
  if (found) return found;
  throw new AstroError(
    `This needs ${path} from the ${pack} data pack, which is not in ${folder}/${pack}`,
    `Run "astropipe data get ${pack}", or set ASTROPIPE_DATA to the folder that holds ${pack}/`,
  );
}

async function isSound(path: string, file: PackFile): Promise<boolean> {
  const bytes = await Deno.readFile(path).catch((error) => {
    throw fileError("read", path, error);
  });
  const contents = isGzip(bytes) ? await gunzip(bytes, path).catch(() => bytes) : bytes;
  return await checksum(contents) === file.sha256;
}

/** Checks every file of a pack against its pinned checksum. It uses no network. */
export async function checkDataPack(
  pack: DataPack,
  folder: string = dataFolder(),
): Promise<PackStatus> {
  const [sound, missing, changed]: string[][] = [[], [], []];
  for (const file of pack.files) {
    const path = findInPack(pack.name, file.path, folder);
    (!path ? missing : await isSound(path, file) ? sound : changed).push(file.path);
  }
  return { folder: `${folder}/${pack.name}`, sound, missing, changed };
}

/**
 * Downloads the files of a pack that are missing, and returns their paths within it. Each is checked
 * against its SHA-256 before it is written, whole or not at all.
 */
export async function downloadDataPack(
  pack: DataPack,
  options: DownloadOptions = {},
): Promise<string[]> {
  const { mirror, clobber, onProgress } = options;
  if (mirror !== undefined && !(/^https?:\/\//.test(mirror) && URL.canParse(mirror))) {
    throw new AstroError(`A mirror must be an http or https address: got "${mirror}"`);
  }
  const { folder, sound, changed } = await checkDataPack(pack, options.folder);
  if (changed.length > 0 && !clobber) {
    throw new AstroError(
      `These files in ${folder} differ from the pinned ones: ${changed.join(", ")}`,
      "Add --clobber to replace them",
    );
  }
  const wanted = pack.files.filter((file) => !sound.includes(file.path));
  const total = wanted.reduce((sum, file) => sum + file.bytes, 0);
  let done = 0;
  for (const file of wanted) {
    const path = `${folder}/${file.path}`;
    makeFolder(path.slice(0, path.lastIndexOf("/")));
    const url = mirror ? `${mirror.replace(/\/+$/, "")}/${pack.name}/${file.path}` : file.url;
    const hint = "What has arrived is kept, so running this again fetches only the rest";
    const bytes = await download(
      { ...file, url, name: file.path, partPath: `${path}.part`, hint },
      {
        ...options,
        onProgress: (fraction) => onProgress?.((done + fraction * file.bytes) / total, file.path),
      },
    );
    writeAtomically(path, bytes, { clobber: true });
    done += file.bytes;
  }
  return wanted.map((file) => file.path);
}
