"""What the characters of a folded string say of whether it is a name."""

import re

from spacy_cws.tagging.new_names.characters import FUNCTION_WORDS, PLACE_ENDINGS, SPEECH_VERBS

SURNAMES = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗高郑梁谢宋唐许韩邓冯曹彭曾肖萧田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢姚沈钟姜崔"
    "谭陆范汪廖石金韦贾夏傅方邹熊白孟秦邱侯江尹薛闫阎段雷龙黎史陶贺毛郝顾龚邵万覃武钱戴严欧莫孔向常汤康易乔赖文施洪辛"
    "庞樊兰殷颜倪牛温芦季俞章鲁葛伍申尤毕聂焦邢路岳齐梅庄管祝左涂谷祁时舒耿牟卜詹关苗凌费纪靳盛童甄项曲成游阳裴席卫查"
    "屈鲍霍翁隋甘景单包司柏宁柯阮桂闵解柴华车冉房沙尚吉饶瞿戚古米池滕岑蒙穆艾燕楚慕荀典审沮伊简糜诸令"
)
_NO_START = re.compile(
    f"[{FUNCTION_WORDS}{SPEECH_VERBS}我你您他她它吾汝彼其此这那某各众一二两三几不没未无有皆乃遂便却只正已将等从往到给让见闻谓]"
)
_NO_END = re.compile(
    f"(?:[{FUNCTION_WORDS}{SPEECH_VERBS}我你您他她它这那着过地得们等之不没乃遂便却只已皆必曾再还很吗呢吧啊矣也耳乎哉若上下里中内外前后声]"
    "|[兵军将主侯臣官吏老]|[省市县区局处厅科部所院校队组班村乡镇团营连师行社会家议学首]长|书记|主任|总|经理|老师|教授|博士|医生|大夫|律师|先生|女士|小姐|太太|夫人"
    "|同志|同学|师[傅父兄弟姐妹叔伯]|兄弟|公子|姑娘|掌[柜门]|老板|长老|前辈|丞相|大[人哥姐爷妈叔嫂])\\Z"
)
# The usual last characters of given names, and the characters of foreign ones
NAME_CHARACTERS = frozenset(
    "华明平国林生文民英东山海强伟杰涛辉峰波斌勇刚超鹏飞龙宇浩凯俊博轩阳亮成荣祥良德忠义清春云新江河"
    "福贵才武章光星辰晨昊豪翔鑫磊毅健彬洋泽铭瑞志智仁信元贤达兴昌盛恒远航帆哲睿诚坤锋钢雄威立正中天"
    "芳娟敏静丽艳娜秀梅兰霞萍红玲芬燕彩凤洁琳素莲真雪爱香月莺媛佳嘉琼珍莉桂娣璐琦晶妍茜秋珊莎锦青倩"
    "婵雁蓓仪荷丹蓉眉君琴蕊薇菁梦岚婕馨瑗韵融园艺咏卿聪澜纯悦昭冰爽羽希欣滢馥筠竹凝晓欢枫芸菲寒伊亚"
    "川松柏森庆康安宁金玉宝根水泉源婷婉娴瑾颖露瑶怡宜姬舒影思慧涵萱彤琪雯晴儿子玮菊蕾虹花美心"
    "尔斯克特拉里夫尼卡罗利科维奇姆逊顿恩曼莱娃雅纳塔诺洛伦格布乔"
)
DOUBLE_SURNAMES = ("夏侯", "司马", "诸葛", "欧阳", "上官", "公孙", "皇甫", "慕容", "令狐", "司徒")
GROUP_ENDINGS = "兵军营寨"
STATES = "魏吴汉晋楚秦赵燕齐唐宋金韩曹袁"  # surnames that also name a state or a side in a war
_BODY_OR_PLACE = re.compile(f"[{PLACE_ENDINGS}市县区路街城桥园馆祠庙墓校学院厂司团队会社局部店行]\\Z")


def is_phrase(plain: str, holds_together: bool = False) -> bool:
    """Whether it starts or ends with a function word, or ends with a title or a noun for a group.

    A string that holds together may start as it likes, as 无忌 does.
    """
    return bool(not holds_together and _NO_START.match(plain) or _NO_END.search(plain))


def is_body_or_place(plain: str) -> bool:
    return bool(_BODY_OR_PLACE.search(plain))
