"""Enveloped XML signatures, and the key and certificate that make them."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from lxml import etree

from capeditor.cap.problems import InputError, gettext_noop

SMALLEST_RSA_KEY = 2048
LONGEST_COMMON_NAME = 64

Key = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey


@dataclass(frozen=True)
class Signer:
    key: Key
    # The key's own certificate, then any that vouch for it.
    chain: list[x509.Certificate]

    @property
    def expires(self) -> datetime:
        return self.chain[0].not_valid_after_utc

    def require_valid(self, now: datetime) -> None:
        """Receivers reject a signature whose certificate is out of date."""
        starts = self.chain[0].not_valid_before_utc
        if now < starts:
            raise InputError(
                gettext_noop("The signing certificate is not valid before %(time)s UTC."),
                time=f"{starts:%Y-%m-%d %H:%M}",
            )
        if now > self.expires:
            raise InputError(
                gettext_noop("The signing certificate expired at %(time)s UTC."),
                time=f"{self.expires:%Y-%m-%d %H:%M}",
            )

    def sign(self, xml: bytes) -> bytes:
        # Imported here, since most processes never sign.
        from signxml.algorithms import CanonicalizationMethod
        from signxml.signer import XMLSigner

        alert = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))
        _remove_indentation(alert)
        signed = XMLSigner(
            signature_algorithm=(
                "rsa-sha256" if isinstance(self.key, rsa.RSAPrivateKey) else "ecdsa-sha256"
            ),
            c14n_algorithm=CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0,
        ).sign(alert, key=self.key, cert=self.chain)
        return etree.tostring(signed, encoding="UTF-8", xml_declaration=True)


def _remove_indentation(alert: etree._Element) -> None:
    """WMO's validator drops it before it verifies and others keep it, so there must be none."""
    for element in alert.iter():
        element.tail = None
        if len(element):
            element.text = None


def read_signer(key_pem: bytes, certificate_pem: bytes, passphrase: str = "") -> Signer:
    signer = Signer(_read_key(key_pem, passphrase), read_certificates(certificate_pem))
    if signer.key.public_key() != signer.chain[0].public_key():
        raise InputError(gettext_noop("The signing certificate belongs to another key."))
    return signer


def read_certificates(pem: bytes) -> list[x509.Certificate]:
    try:
        return x509.load_pem_x509_certificates(pem)
    except ValueError:
        raise InputError(
            gettext_noop("The signing certificate is not an X.509 certificate in PEM format.")
        ) from None


def write_certificates(chain: list[x509.Certificate]) -> bytes:
    return b"".join(each.public_bytes(serialization.Encoding.PEM) for each in chain)


def _read_key(pem: bytes, passphrase: str) -> Key:
    is_encrypted = b"ENCRYPTED" in pem
    try:
        key = serialization.load_pem_private_key(pem, passphrase.encode() if is_encrypted else None)
    except (TypeError, ValueError, UnsupportedAlgorithm):
        raise InputError(
            gettext_noop("The passphrase of the signing key is missing or wrong.")
            if is_encrypted
            else gettext_noop("The signing key is not a private key in PEM format.")
        ) from None
    if isinstance(key, ec.EllipticCurvePrivateKey):
        return key
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size >= SMALLEST_RSA_KEY:
        return key
    raise InputError(
        gettext_noop("The signing key must be ECDSA, or RSA of at least %(bits)s bits."),
        bits=SMALLEST_RSA_KEY,
    )


def make_pair(owner: str, now: datetime, lifetime: timedelta) -> tuple[bytes, bytes]:
    """A new key and its self-signed certificate, both in PEM format."""
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    short_name = owner.encode()[:LONGEST_COMMON_NAME].decode(errors="ignore")
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, short_name)])
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        # A receiver's clock may be behind.
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + lifetime)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .sign(key, hashes.SHA256())
    )
    key_pem = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return key_pem, write_certificates([certificate])
