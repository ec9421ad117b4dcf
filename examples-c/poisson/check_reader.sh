#!/bin/sh
# shellcheck disable=SC2016 # the quoted dollars are for awk
# check_reader.sh POISSON: one small mesh, saved in many ways, must give one answer; a faulty file must name its line.
set -eu
poisson=$1
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

answer() { "$poisson" "$@" --degree 2 2>message | grep -v 'time per cell'; }

# reads NAME: the mesh on standard input gives the expected answer.
reads() {
    cat >mesh
    [ "$(answer mesh)" = "$expected" ] || { echo "misread: $1" && exit 1; }
}

# refuses MESSAGE: the mesh on standard input ends the run with this message.
refuses() {
    cat >mesh
    if "$poisson" mesh >/dev/null 2>message; then echo "accepted, but expected: $1" && exit 1; fi
    grep -qF "$1" message || { echo "expected \"$1\" in: $(cat message)" && exit 1; }
}

printf 'OFF\n5 3 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n0.5 0.25 0\n3 0 1 4\n3 1 2 4\n4 0 4 2 3\n' >plain.off
printf 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0.5 0.25 0\nf 1 2 5\nf 2 3 5\nf 1 5 3 4\n' >plain.obj
cp plain.off mesh
expected=$(answer mesh)
echo "$expected" | grep -q '3 cells, degree 2, 15 unknowns'

reads "OBJ" <plain.obj
{ printf '\357\273\277' && cat plain.off; } | reads "a byte-order mark"
awk '{ printf "%s\r\n", $0 }' plain.off | reads "CRLF"
tr '\n' '\r' <plain.obj | reads "CR"
tr ' ' '\t' <plain.off | reads "tabs"
printf '%s' "$(cat plain.off)" | reads "no final newline"
iconv -t UTF-16 plain.off | reads "UTF-16"
iconv -t UTF-16BE plain.obj | reads "UTF-16 without a mark"
{ printf '# caf\351\n\n' && awk '{ print "  " $0 " # note\n" }' plain.off; } | reads "comments and blank lines"
sed 's/0.5 0.25 0/5.0D-01 +.25d0 1.0-300/' plain.off | reads "Fortran exponents"
sed '1d; s/^5 3 0/OFF 5 3 0/; s/^3 0 1 4/& 255 0 0/' plain.off | reads "counts in the header, and a colour"
awk '/^v/ { print "v", $2, 7, $3; next } 1' plain.obj | reads "the plane y = 7"
awk '/^v/ { print "v", -1, $2, $3; next } 1' plain.obj | reads "the plane x = -1"
awk '/^v/ { print "v", $2, $3; next } 1' plain.obj | reads "two coordinates"
awk '/^v/ { print "v", 8 * $2 + 100, 8 * $3, 0; next } 1' plain.obj | reads "another size and position"
sed 's/^f 1 5 3 4/f 4 3 5 1/' plain.obj | reads "a clockwise face"
sed 's|^f 1 2 5|f 1/1/1 2//1 -1|' plain.obj | reads "normals and a relative index"
{ head -n 7 plain.obj && printf 'v 9 9 9\ng top\nf 1 5 \\\n3 4\n'; } | reads "an unused vertex and a continued line"
sed 's/^f 1 2 5/f 1 2 5 5/; s/^f 1 5 3 4/f 1 1 5 3 4 1/' plain.obj | reads "repeated indices"

# with_vertices KEYWORD FIELDS: the OFF file with another first line, and these fields of awk for each vertex.
with_vertices() { awk -v keyword="$1" "NR == 1 { print keyword; next } NR > 2 && NR < 8 { print $2; next } 1" plain.off; }
sed 1d plain.off | reads "no keyword"
sed '1d; s/^5 3 0/OFF5 3 0/' plain.off | reads "a keyword that runs into the counts"
with_vertices 'nOFF\n3' '$0' | reads "nOFF"
with_vertices 'CnOFF 2' '$1, $2, NR, 0, 0, 1' | reads "nOFF in two dimensions, with colours"
with_vertices 'NOFF' '$0, 0, 0, 1' | reads "NOFF"
with_vertices 'STCNOFF' '$0, 0, 0, 1, 0.5, 0.5, 0.5, 1, $1, $2' | reads "STCNOFF"
with_vertices '4OFF' 'NR * $1, NR * $2, 0, NR' | reads "4OFF"
with_vertices '4nOFF\n2' 'NR * $1, NR * $2, NR' | reads "4nOFF"

# soup SHIFT: each face has its own vertices, and those of face k are moved by k times SHIFT.
soup() {
    awk -v shift="$1" '/^v/ { x[NR] = $2; y[NR] = $3; next }
        { face = "f"; for (k = 2; k <= NF; k++) { printf "v %.12f %s 0\n", x[$k] + faces * shift, y[$k]; face = face " " ++n }
          print face; faces++ }' plain.obj
}
soup 0 | reads "faces that repeat their vertices"
grep -q 'welded 5 vertices' message
answer mesh --no-weld | grep -q '23 unknowns'
grep -q '3 disconnected pieces' message
soup 1e-7 | reads "copies that differ by rounding"
soup 1e-3 >mesh
answer mesh | grep -q '23 unknowns'
grep -q '3 disconnected pieces' message
{ cat plain.obj && echo 'v 0.5 0.25 0'; } | sed '/^f 2 3 5/d; $a\
f 2 3 5 6' | reads "a vertex that is repeated as coordinates"

refuses "mesh: the file is empty" </dev/null
sed 's/0.25/0,25/' plain.off | refuses 'mesh:7: expected a coordinate, found "0,25"; write decimals with a point'
sed 's/0.25/nan/' plain.obj | refuses 'mesh:5: expected a coordinate'
sed 's/0.25 0/0.25/' plain.off | refuses "mesh:7: expected 3 coordinates, found 2"
sed 's/0.25 0/0.25 0.1/' plain.off | refuses "mesh:7: z is 0.1 here but 0 on line 3"
sed 's/^3 1 2 4/3 1 2 5/' plain.off | refuses "mesh:9: there is no vertex 5"
sed 's/^f 1 2 5/f 0 1 4/' plain.obj | refuses "mesh:6: there is no vertex 0"
sed 's/^f 1 2 5/f 1 2 2/' plain.obj | refuses "mesh:6: a face needs at least 3 different vertices"
sed 's/^4 0 4 2 3/4 0 4 2/' plain.off | refuses "mesh:10: expected 4 vertices, found 3"
sed '$d' plain.off | refuses "mesh:9: the file ends before face 3 of 3"
sed 's/^5 3 0/5 2 0/' plain.off | refuses "mesh:10: the file goes on after the 2 faces"
sed 's/OFF/ply/' plain.off | refuses 'mesh:1: found "ply", but an OFF file starts with OFF'
with_vertices 'nOFF 5' '$0, 0, 0' | refuses "mesh:1: the dimension is 5"
with_vertices '4OFF' '$0, 0' | refuses "mesh:3: the vertex is at infinity"
with_vertices '4nOFF 3' '$0' | refuses "mesh:3: expected 4 coordinates, found 3"
{ soup 0 && printf 'v 0 0 0\nv 1 0 0\nv 0.5 0.25 0\nf -3 -2 -1\n'; } | refuses "mesh:17: two other faces already share"
awk 'BEGIN { n = 200000; for (k = 0; k < n; k++) printf "v %.15f %.15f\n", cos(6.283 * k / n), sin(6.283 * k / n)
    printf "f"; for (k = 1; k <= n; k++) printf " %d", k }' | refuses "mesh:200001: cell 0: a cell may have at most"
{ cat plain.obj && echo 'f 1 2 5'; } | refuses "mesh:9: two other faces already share the edge"
sed 's/^f 1 5 3 4/f 1 3 5 4/' plain.obj | refuses "mesh:8: cell 2: "
