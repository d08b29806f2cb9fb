from capeditor.delivery.forms.base import TargetForm
from capeditor.delivery.forms.folder import FolderForm
from capeditor.delivery.forms.mail import MailForm
from capeditor.delivery.forms.mqtt import MqttForm
from capeditor.delivery.forms.webhook import WebhookForm
from capeditor.delivery.models import Channel

FORMS: dict[str, type[TargetForm]] = {
    Channel.WEBHOOK: WebhookForm,
    Channel.MQTT: MqttForm,
    Channel.MAIL: MailForm,
    Channel.FOLDER: FolderForm,
}

__all__ = ["FORMS", "TargetForm"]
