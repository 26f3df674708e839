/** The subjects between one caller and the parties that answer it. */
export interface Channel {
  /** Reaches every party. */
  all: string;
  /** Reaches one party, to repeat a request. */
  to(id: string): string;
  /** A party's replies. Its last token says who speaks, and the broker enforces that. */
  from(id: string): string;
}

function channel(prefix: string): Channel {
  return { all: `${prefix}.all`, to: (id) => `${prefix}.to.${id}`, from: (id) => `${prefix}.from.${id}` };
}

/** Between the DSO and the VPPs. */
export function marketChannel(run: string): Channel {
  return channel(`stackelgrid.${run}.market`);
}

/** Between a VPP and the data center that it hosts. */
export function siteChannel(run: string, vpp: string): Channel {
  return channel(`stackelgrid.${run}.site.${vpp}`);
}

export function speakerOf(subject: string): string {
  return subject.slice(subject.lastIndexOf('.') + 1);
}
