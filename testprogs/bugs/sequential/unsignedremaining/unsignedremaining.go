package unsignedremaining

import "errors"

var errShort = errors.New("tunnel header is cut off")

// Extension is one optional item after the fixed header.
type Extension struct {
	Kind byte
	Body []byte
}

// Tunnel is a decoded encapsulation header.
type Tunnel struct {
	Extensions []Extension
	Inner      []byte
}

func extension(b []byte) (Extension, uint8) {
	size := 4 + 4*(b[3]&0x1f)
	return Extension{Kind: b[2], Body: b[4:size]}, size
}

// Load fills t from a packet.
//
// want: proved
//
//fair:terminates
func (t *Tunnel) Load(pkt []byte) error {
	if len(pkt) < 8 {
		return errShort
	}
	at := uint8(8)
	for left := int(4 * (pkt[0] & 0x3f)); left > 0; {
		ext, size := extension(pkt[at:])
		t.Extensions = append(t.Extensions, ext)
		at += size
		left -= int(size)
	}
	t.Inner = pkt[at:]
	return nil
}

// Parse fills t from a packet.
//
// want: refuted
//
//fair:terminates
func (t *Tunnel) Parse(pkt []byte) error {
	if len(pkt) < 8 {
		return errShort
	}
	at := uint8(8)
	for left := 4 * (pkt[0] & 0x3f); left > 0; {
		ext, size := extension(pkt[at:])
		t.Extensions = append(t.Extensions, ext)
		at += size
		left -= size
	}
	t.Inner = pkt[at:]
	return nil
}
