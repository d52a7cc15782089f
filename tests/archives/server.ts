// MAST, the NASA Exoplanet Archive and the two resolvers, on loopback. It makes every query wait, gives
// few rows a page, and fails when told to. tests_external/archives checks it with astroquery.
// deno-lint-ignore-file no-explicit-any
import { type Holdings, type Row, simulated } from "./holdings.ts";

/** What goes wrong with a request: an HTTP status, or a way of breaking. */
export type Fault = number | "cut" | "silent" | "error" | "login";

const PAGE_ROWS = 5;
const TAP_QUERY = /^select\s+(.+?)\s+from (\w+)\s+where (.*)$/i;
const CONDITION = /(pl_name|hostname) ?= ?'((?:[^']|'')*)'/g;

function fieldsOf(rows: Row[]) {
  return [...new Set(rows.flatMap(Object.keys))].map((name) => ({
    name,
    type: rows.some((row) => typeof row[name] === "string")
      ? "string"
      : /^obsid$|size/i.test(name)
      ? "int"
      : "float",
  }));
}

function votable(info: string, table = "") {
  return `<?xml version="1.0"?><VOTABLE version="1.3" xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE type="results">${info}${table}</RESOURCE></VOTABLE>`;
}

export class ArchiveServer {
  readonly address: string;
  /** The path and query of each request. */
  readonly requests: string[] = [];
  /** For a part of a path, what goes wrong with its next requests. */
  readonly faults = new Map<string, Fault[]>();
  readonly #started = new Set<string>();
  readonly #closing = Promise.withResolvers<void>();
  readonly #server: Deno.HttpServer<Deno.NetAddr>;

  constructor(readonly holdings: Holdings = simulated(), readonly columnsConfig = "{}") {
    const where = {
      hostname: "127.0.0.1",
      port: 0,
      onListen() {},
      onError: () => new Response("", { status: 500 }),
    };
    this.#server = Deno.serve(where, (request) => this.#respond(request));
    this.address = `http://127.0.0.1:${this.#server.addr.port}`;
  }

  /** The library's options that lead here. */
  get addresses() {
    const { address } = this;
    return { mast: address, resolver: address, sesame: address, exoplanets: address };
  }

  /** The settings that lead here. */
  get environment(): Record<string, string> {
    return Object.fromEntries(
      ["MAST", "MAST_RESOLVER", "SESAME", "EXOPLANET_ARCHIVE"].map((
        name,
      ) => [`ASTROPIPE_${name}`, this.address]),
    );
  }

  async close() {
    this.#closing.resolve();
    await this.#server.shutdown();
  }

  async #respond(request: Request): Promise<Response> {
    const url = new URL(request.url), body = await request.text();
    this.requests.push(url.pathname + url.search);
    const fault = [...this.faults].find(([part]) => url.pathname.includes(part))?.[1].shift();
    if (typeof fault === "number") return new Response("Trouble", { status: fault });
    if (fault === "login") {
      return new Response("<html><body>Sign in to the hotel's network</body></html>");
    }
    if (fault === "silent") await this.#closing.promise;
    if (fault === "error") {
      return url.pathname.includes("TAP")
        ? new Response(
          votable('<INFO name="QUERY_STATUS" value="ERROR">ORA-00904: invalid identifier</INFO>'),
        )
        : Response.json({ status: "ERROR", msg: "The database is away", data: [] });
    }
    const response = this.#answer(url, body);
    if (fault !== "cut") return response;
    const half = (await response.bytes()).slice(0, 5000);
    let pulls = 0;
    return new Response(
      new ReadableStream({
        async pull(stream) {
          if (pulls++ === 0) return stream.enqueue(half);
          await new Promise((resume) => setTimeout(resume, 5));
          stream.error(new Error("cut on purpose"));
        },
      }),
    );
  }

  #answer({ pathname: path, search, searchParams: query }: URL, body: string): Response {
    const { holdings } = this, form = new URLSearchParams(body);
    if (path.startsWith("/cgi-bin/nph-sesame/")) {
      const name = decodeURIComponent(search.slice(1));
      return new Response(
        holdings.sesame.get(name.toLowerCase()) ??
          `# ${name}\n#! *** Nothing found *** \n\n#====Done====\n`,
      );
    }
    if (path === "/Santa-war/query") {
      const names = query.getAll("name").map((name) => name.toLowerCase());
      const found = holdings.resolver.filter((entry) => names.includes(String(entry.searchString)));
      return Response.json(
        found.length > 0 ? { resolvedCoordinate: found, status: "" } : { status: "" },
      );
    }
    if (path === "/cgi-bin/Lookup/nph-aliaslookup.py") {
      return Response.json(
        holdings.aliases.get(query.get("objname")!.toLowerCase()) ??
          { manifest: { lookup_status: "System Not Found" } },
      );
    }
    if (/^\/TAP\/+sync$/.test(path)) {
      return this.#select(query.get("query") ?? form.get("QUERY")!, query.get("format") === "csv");
    }
    if (path === "/api/v0/invoke") return this.#invoke(body, JSON.parse(form.get("request")!));
    if (path.endsWith("/columnsconfig")) return new Response(this.columnsConfig);
    const file = path === "/api/v0.1/Download/file" && holdings.files.get(query.get("uri")!);
    return file
      ? new Response(file() as Uint8Array<ArrayBuffer>)
      : new Response("Not found", { status: 404 });
  }

  #select(adql: string, isCsv: boolean): Response {
    const [, , table, where = ""] = TAP_QUERY.exec(adql.trim()) ?? [];
    const pieces = this.holdings.tables[table];
    // Anything but names, each within its quotes, is an error of syntax.
    if (!pieces || !/^( or )?$/i.test(where.replace(CONDITION, ""))) {
      return new Response("ORA-00933", { status: 400 });
    }
    const wanted = Array.from(
      where.matchAll(CONDITION),
      ([, column, name]) => ({
        at: column === "pl_name" ? 0 : 1,
        cell: `"${name.replaceAll("''", "'")}"`,
      }),
    );
    const answers = pieces.map((piece) =>
      piece.split(/\r?\n/).filter((line, k) =>
        k === 0 || wanted.some(({ at, cell }) => line.split(",")[at] === cell)
      )
    );
    const lines = answers.find((each) => each.length > 1) ?? answers[0];
    if (isCsv) return new Response(`${lines.join("\n")}\n`);
    const [names, ...rows] = lines.map((line) => line.split(","));
    const fields = names.map((name, k) =>
      `<FIELD name="${name}" datatype=${
        rows.some((row) => row[k][0] === '"') ? '"char" arraysize="*"' : '"double"'
      }/>`
    );
    const cells = rows.map((row) =>
      `<TR>${
        row.map((cell) => `<TD>${cell.replaceAll('"', "").replaceAll("<", "&lt;")}</TD>`).join("")
      }</TR>`
    );
    return new Response(
      votable(
        '<INFO name="QUERY_STATUS" value="OK"/>',
        `<TABLE>${fields.join("")}<DATA><TABLEDATA>${cells.join("")}</TABLEDATA></DATA></TABLE>`,
      ),
    );
  }

  #invoke(body: string, { service, params, format, page = 1 }: any): Response {
    if (format !== "json") return Response.json({ status: "ERROR", msg: "Only JSON is served" });
    // Only a client that sends the same bytes again is ever answered.
    if (!this.#started.has(body)) {
      this.#started.add(body);
      return Response.json({ status: "EXECUTING", msg: "", data: [], fields: [] });
    }
    const rows = service === "Mast.Caom.Products"
      ? this.holdings.products.filter((row) =>
        String(params.obsid).split(",").includes(String(row.obsID))
      )
      : this.#observations(params);
    const pagesFiltered = Math.max(1, Math.ceil(rows.length / PAGE_ROWS));
    return Response.json({
      status: "COMPLETE",
      msg: "",
      fields: fieldsOf(rows),
      data: rows.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS),
      paging: {
        page,
        pageSize: PAGE_ROWS,
        pagesFiltered,
        rowsFiltered: rows.length,
        rowsTotal: rows.length,
      },
    });
  }

  #observations({ filters, position }: any): Row[] {
    const rows = this.holdings.observations.filter((row) =>
      filters.every(({ paramName, values }: any) =>
        values.map(String).includes(String(row[paramName]))
      )
    );
    if (!position) return rows;
    const [ra, dec, radius] = position.split(",").map(Number);
    const apart = (row: Row) =>
      Math.hypot((Number(row.s_ra) - ra) * Math.cos(dec * Math.PI / 180), Number(row.s_dec) - dec);
    // A footprint of a minute of arc counts as a match, at no distance.
    return rows.filter((row) => apart(row) < radius + 1 / 60).map((row) => ({
      ...row,
      distance: 0,
    }));
  }
}
