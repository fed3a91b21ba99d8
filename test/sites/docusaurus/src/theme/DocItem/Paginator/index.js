import Paginator from "@theme-original/DocItem/Paginator";

export default function SwizzledPaginator() {
  return (
    <div className="swizzled">
      <Paginator />
    </div>
  );
}
