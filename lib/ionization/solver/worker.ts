// The entry file of a worker: it is sent a network once, then batches of clouds.
import { serve } from "../../numeric/pool.ts";
import {
  type Clouds,
  CloudSolver,
  type Request,
  type Solved,
  type SolverOptions,
} from "./clouds.ts";
import type { Network } from "./network.ts";

/** What a worker is sent. */
export type Message = Clouds | {
  readonly network: Network;
  readonly request: Request;
  readonly options: SolverOptions;
};

let solver: CloudSolver;

serve((message: Message): Solved | undefined => {
  if (!("network" in message)) return solver.solve(message);
  solver = new CloudSolver(message.network, message.request, message.options);
});
