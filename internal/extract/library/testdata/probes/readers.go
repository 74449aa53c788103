package probes

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"io/ioutil"
	"os"
	"path/filepath"
	"strings"
)

type memoryReader interface {
	io.ReadSeeker
	io.ReaderAt
	io.ByteScanner
	io.RuneScanner
	Len() int
	Size() int64
}

func readMemory(r memoryReader, op int) (int, error) {
	switch op {
	case 0:
		b, err := r.ReadByte()
		return int(b), err
	case 1:
		c, size, err := r.ReadRune()
		return int(c) + size, err
	case 2:
		return 0, r.UnreadByte()
	case 3:
		return 0, r.UnreadRune()
	case 4:
		at, err := r.Seek(1, io.SeekCurrent)
		return int(at), err
	case 5:
		return r.ReadAt(make([]byte, 1), 1)
	}
	return r.Read(make([]byte, 2))
}

func StringReader(s string, first, second int) (int, int, error, int, int64) {
	r := strings.NewReader("")
	r.Reset(s)
	a, _ := readMemory(r, first)
	b, err := readMemory(r, second)
	return a, b, err, r.Len(), r.Size()
}

func BytesReader(s []byte, first, second int) (int, int, error, int, int64) {
	r := bytes.NewReader(nil)
	r.Reset(s)
	a, _ := readMemory(r, first)
	b, err := readMemory(r, second)
	return a, b, err, r.Len(), r.Size()
}

func readBuffer(b *bytes.Buffer, op int) (int, error) {
	switch op {
	case 0:
		c, err := b.ReadByte()
		return int(c), err
	case 1:
		_, size, err := b.ReadRune()
		return size, err
	case 2:
		return len(b.Next(op - 1)), b.UnreadByte()
	case 3:
		return 0, b.UnreadRune()
	case 4:
		line, err := b.ReadBytes('\n')
		return len(line), err
	case 5:
		line, err := b.ReadString('/')
		return len(line), err
	case 6:
		b.Truncate(1)
	case 7:
		b.Reset()
	}
	return b.Read(make([]byte, 1))
}

func BufferReads(s string, first, second int) (int, int, bool, int) {
	b := bytes.NewBufferString(s)
	x, _ := readBuffer(b, first)
	y, err := readBuffer(b, second)
	return x, y, err == nil, b.Len()
}

func BufferWrites(start []byte, s string, r rune, skip int) (string, []byte, int) {
	b := bytes.NewBuffer(bytes.Clone(start))
	b.Next(skip)
	b.WriteString(s)
	b.Grow(skip)
	b.WriteRune(r)
	b.WriteByte('x')
	b.Write(start)
	return b.String(), b.Bytes(), b.Cap()
}

func BuilderLength(s string, b []byte) (int, int) {
	var w strings.Builder
	w.WriteString(s)
	before := w.Len()
	w.Reset()
	w.Write(b)
	io.WriteString(&w, s)
	return before, len(w.String())
}

func BuilderWrites(s string, r rune, n int, copied bool) (string, bool) {
	var w strings.Builder
	w.WriteRune(r)
	w.Grow(n)
	w.WriteByte('x')
	if copied {
		other := w
		other.WriteString(s)
	}
	return w.String(), w.Cap() >= n
}

func FullFromMemory(s string, buf []byte, least int) (int, error, int, error, int) {
	r := strings.NewReader(s)
	n, err := io.ReadAtLeast(r, buf, least)
	m, other := io.ReadFull(bytes.NewBufferString(s), buf)
	return n, err, m, other, r.Len()
}

type header struct {
	Kind int8
	Size [1]uint16
}

func BinaryFromMemory(b []byte) (int8, uint16, error, uint16, error) {
	var h header
	var n uint16
	err := binary.Read(bytes.NewReader(append([]byte{200}, b...)), binary.LittleEndian, &h)
	other := binary.Read(bytes.NewReader(b), binary.BigEndian, &n)
	return h.Kind, h.Size[0], err, n, other
}

func BinaryFromOutside(r io.Reader) (uint32, error, []byte, error) {
	var n uint32
	err := binary.Read(r, binary.BigEndian, &n)
	rest, other := ioutil.ReadAll(r)
	return n, err, rest, other
}

func Methods(r io.Reader, p []byte, op int) (int, error) {
	switch op {
	case 0:
		return r.Read(p)
	case 1:
		return r.(io.ReaderAt).ReadAt(p, 1)
	case 2:
		return r.(io.Writer).Write(p)
	case 3:
		return r.(io.WriterAt).WriteAt(p, 0)
	case 4:
		return r.(io.StringWriter).WriteString("abc")
	case 5:
		_, size, err := r.(io.RuneReader).ReadRune()
		return size, err
	case 6:
		n, err := r.(io.ReaderFrom).ReadFrom(strings.NewReader("abc"))
		return int(n), err
	case 7:
		n, err := r.(io.WriterTo).WriteTo(io.Discard)
		return int(n), err
	}
	return r.(interface{ Len() int }).Len(), nil
}

func readBuffered(r *bufio.Reader, op int) (int, error) {
	switch op {
	case 0:
		b, err := r.ReadByte()
		return int(b), err
	case 1:
		c, size, err := r.ReadRune()
		return int(c) + size, err
	case 2:
		return 0, r.UnreadByte()
	case 3:
		return 0, r.UnreadRune()
	case 4:
		line, err := r.ReadBytes('/')
		return len(line), err
	case 5:
		line, err := r.ReadSlice('\n')
		return len(line), err
	case 6:
		line, _, err := r.ReadLine()
		return len(line), err
	case 7:
		return r.Discard(2)
	case 8:
		return r.Read(make([]byte, 2))
	case 10:
		ahead, err := r.Peek(2)
		return len(ahead), err
	case 17:
		ahead, err := r.Peek(17)
		return len(ahead), err
	case 32:
		n, err := r.WriteTo(io.Discard)
		return int(n), err
	case 64:
		r.Reset(strings.NewReader("again"))
	}
	return r.Buffered() + r.Size(), nil
}

func threeReads(r *bufio.Reader, first, second int) (int, error, int, error, byte, error) {
	x, errX := readBuffered(r, first)
	y, errY := readBuffered(r, second)
	z, errZ := r.ReadByte()
	return x, errX, y, errY, z, errZ
}

func ReaderFromOutside(r io.Reader, first, second int) (int, error, int, error, byte, error) {
	return threeReads(bufio.NewReaderSize(r, 16), first, second)
}

func PreloadedReader(s string, first, second int) (int, error, int, error, byte, error) {
	return threeReads(bufio.NewReaderSize(strings.NewReader(s), 16), first, second)
}

func ReaderOverKnown(s string) (byte, error, int) {
	under := strings.NewReader(s)
	b, err := bufio.NewReader(bufio.NewReader(under)).ReadByte()
	return b, err, under.Len()
}

func PreloadedLines(s string) (int, error, byte, error) {
	r := bufio.NewReader(strings.NewReader(s))
	r.ReadRune()
	r.UnreadRune()
	line, err := r.ReadString('\n')
	b, other := r.ReadByte()
	return len(line), err, b, other
}

func Writer(s string, r rune) (int, error, int) {
	var under bytes.Buffer
	w := bufio.NewWriter(&under)
	n, err := w.WriteString(s)
	w.Write([]byte(s))
	w.WriteByte('x')
	w.WriteRune(r)
	w.Flush()
	return n, err, under.Len()
}

func PreloadedScanner(s []byte) (bool, bool, bool, int) {
	lines := bufio.NewScanner(bytes.NewReader(s))
	if !lines.Scan() {
		return false, false, false, 0
	}
	length := len(lines.Text())
	return true, lines.Scan(), lines.Scan(), length
}

func ScannerFromOutside(r io.Reader) (bool, string, bool, []byte, bool, error) {
	lines := bufio.NewScanner(r)
	return lines.Scan(), lines.Text(), lines.Scan(), bytes.Clone(lines.Bytes()), lines.Scan(), lines.Err()
}

func ScannerKinds(s string, kind, limit int) (bool, string, bool, string, error) {
	tokens := bufio.NewScanner(strings.NewReader(s))
	tokens.Buffer(nil, limit)
	switch kind {
	case 0:
		tokens.Split(bufio.ScanWords)
		return twoTokens(tokens)
	case 1:
		tokens.Split(bufio.ScanRunes)
		return twoTokens(tokens)
	case 2:
		tokens.Split(func([]byte, bool) (int, []byte, error) { return 0, []byte("x"), nil })
		return twoTokens(tokens)
	}
	return twoTokens(tokens)
}

func twoTokens(s *bufio.Scanner) (bool, string, bool, string, error) {
	return s.Scan(), s.Text(), s.Scan(), s.Text(), s.Err()
}

// Files works in a folder of its own, with names that no input chooses.
func Files(s string, p []byte) (n, m int, errRead, errAt error, missing, exists, denied bool) {
	dir, err := os.MkdirTemp("", "probe")
	if err != nil {
		return
	}
	name, other := filepath.Join(dir, "file"), filepath.Join(dir, "other")
	_, err = os.Stat(name)
	missing, denied = os.IsNotExist(err), os.IsPermission(err)
	exists = os.IsExist(os.Mkdir(dir, 0o700))
	os.MkdirAll(dir, 0o700)
	os.WriteFile(other, p, 0o600)
	os.Rename(other, name)
	os.ReadFile(name)
	os.Lstat(name)
	os.Readlink(name)
	if f, err := os.Create(name); err == nil {
		f.WriteString(s)
		f.Write(p)
		f.WriteAt(p, 1)
		f.Truncate(2)
		f.Stat()
		f.Close()
		f.Sync()
	}
	os.OpenFile(other, os.O_RDONLY, 0)
	if f, err := os.Open(name); err == nil {
		m, errAt = f.ReadAt(p, 1)
		f.Read(p)
		n, errRead = f.Read(p)
		f.Close()
	}
	os.Remove(name)
	os.RemoveAll(dir)
	return
}
