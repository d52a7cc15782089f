export {
  checkDataPack,
  dataFolder,
  type DataPack,
  downloadDataPack,
  type DownloadOptions,
  type PackFile,
  type PackStatus,
} from "./cache.ts";
export type { TransferOptions } from "./download.ts";
export type { WriteOptions } from "./files.ts";
