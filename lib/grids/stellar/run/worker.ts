// The entry file of the workers that share a table of stars.
import { serve } from "../../../numeric/pool.ts";
import { fitBatch, needsFile, type StarResult } from "./batch.ts";
import type { Job } from "../job.ts";
import { GridFile } from "../grid_file.ts";
import type { Star } from "../settings.ts";

/** Where this file is. */
export const WORKER_URL: string = import.meta.url;

/** The job, sent once, and then each batch of stars. */
export type Request = { readonly job: Job } | { readonly stars: readonly Star[] };

if (import.meta.main) {
  let job: Job;
  serve<Request, StarResult[]>(async (request) => {
    if ("job" in request) {
      job = request.job;
      return [];
    }
    using file = needsFile(job) ? await GridFile.open(job.settings.grid) : undefined;
    return await fitBatch(request.stars, job, file);
  });
}
